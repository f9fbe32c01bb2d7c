// The tails of F = Σ x_i y_π(i), where x is each group's level and y the scores. Exchanging two
// units changes F by a product of differences, so lumps show in the spectrum of those products.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

#include "engine/numerical/moments/lumps.hpp"
#include "engine/numerical/moments/moments.hpp"
#include "engine/numerical/moments/series.hpp"
#include "engine/numerical/moments/tails.hpp"
#include "engine/numerical/shared/accuracy.hpp"
#include "engine/numerical/shared/search.hpp"

namespace exactrank::engine::moments {
namespace {

Shares standardised(Shares shares, double& deviation) {
  double units = 0;
  double sum = 0;
  double squares = 0;
  for (const auto& [score, count] : shares) {
    units += count;
    sum += count * score;
  }
  for (const auto& [score, count] : shares) squares += count * std::pow(score - sum / units, 2);
  deviation = std::sqrt(squares / units);
  for (Share& own : shares) own.score = (own.score - sum / units) / deviation;
  return shares;
}

/// Returns a fixed sample of the products of a difference in x and one in y, with both signs.
Shares exchanges(const std::vector<std::int64_t>& x, const std::vector<std::int64_t>& y) {
  constexpr int sampled = 400;
  std::minstd_rand random(x.size());
  const auto difference = [&random](const std::vector<std::int64_t>& all) {
    const std::int64_t first = all[random() % all.size()];
    return static_cast<double>(first - all[random() % all.size()]);
  };
  Shares products;
  for (int i = 0; i < sampled; ++i) {
    const double in_x = difference(x);
    const double product = in_x * difference(y);
    products.insert(products.end(), {{product, 1}, {-product, 1}});
  }
  return products;
}

class CorrelationTails final : public SignedTails {
 public:
  CorrelationTails(const Block& block, const Counts& levels) : units_(block.size()) {
    const std::vector<std::int64_t> y = scores_of(block);
    std::vector<std::int64_t> x;
    Shares of_x;
    for (std::size_t j = 0; j < levels.size(); ++j) {
      x.insert(x.end(), block.sizes[j], levels[j]);
      of_x.push_back({static_cast<double>(levels[j]), static_cast<double>(block.sizes[j])});
      step_ = std::gcd<Coordinate>(step_, levels[j] - levels.front());
    }
    step_ *= score_spacing(block);
    for (std::size_t i = 0; i < x.size(); ++i) offset_ = (offset_ + x[i] * y[i]) % step_;

    double x_deviation = 0;
    double y_deviation = 0;
    std::vector<Real> found = correlation_moments(standardised(std::move(of_x), x_deviation),
                                                  standardised(shares_of(block, 1), y_deviation));
    const Real unit = std::sqrt(found[2]);
    deviation_ = x_deviation * y_deviation * static_cast<double>(unit);
    for (const int sign : {1, -1}) {
      std::vector<Real> own = found;
      for (std::size_t m = 0; m < own.size(); ++m) own[m] /= std::pow(sign * unit, m);
      sides_.push_back(Series::of_sum(own));
    }
    if (x.size() > levels.size() || !block.untied()) add_lumps(exchanges(x, y));
  }

  BoundedTail at_least(int sign, Coordinate least) override {
    const Coordinate first = least + ((sign * offset_ - least) % step_ + step_) % step_;
    const double step = static_cast<double>(step_) / deviation_;
    const double z = static_cast<double>(first) / deviation_ - step / 2;
    const Series::Tail tail = sides_[sign > 0 ? 0 : 1].from(z);
    if (tail.p <= 0 || tail.density <= 0) return {z < 0 ? 0.0 : -700.0, HUGE_VAL};
    // The series has twice as many last terms as that of a square, and half their sum has sufficed.
    const double of_steps = step * (std::pow(2, -units_ / 4) + step * (1 + std::abs(z)) / 12);
    return spectrum::bounded(
        {tail.p, tail.unsettled / 2 + tail.density * (lumps_ + of_steps) + 1e-9 * tail.p});
  }

  [[nodiscard]] double deviation() const override { return deviation_; }

 private:
  // Near a peak of height M, F's own characteristic function is about M^(N/4).
  void add_lumps(Shares products) {
    const Spectrum spectrum =
        spectrum_of({{std::move(products)}}, static_cast<double>(step_), 4e4 / std::sqrt(units_));
    const auto wavelength = [this](double frequency) {
      return 2 * std::numbers::pi / (frequency * deviation_);
    };
    for (const auto& [frequency, height] : spectrum.peaks)
      lumps_ += std::pow(height, units_ / 4) * wavelength(frequency);
    if (spectrum.end > 0) lumps_ += wavelength(spectrum.end) / 2;
  }

  double units_;
  Coordinate step_ = 0;    ///< F's values are this far apart,
  Coordinate offset_ = 0;  ///< and include this one.
  double deviation_ = 0;
  double lumps_ = 0;
  std::vector<Series> sides_;  ///< These are of F and −F, over its deviation.
};

}  // namespace

bool is_correlation(const Kernel& kernel) {
  const Form* trend = kernel.traits().summary.trend();
  return trend != nullptr && !trend->levels().empty() && kernel.layout().one_way() &&
         kernel.layout().blocks.front().run_count() > 1;
}

NumericalAnswer tails_of_correlation(const Job& job, const Context& context) {
  CorrelationTails tails(job.kernel->layout().blocks.front(),
                         job.kernel->traits().summary.trend()->levels());
  return search_form(job.question, FormOrder(*job.kernel), tails, true, context);
}

}  // namespace exactrank::engine::moments
