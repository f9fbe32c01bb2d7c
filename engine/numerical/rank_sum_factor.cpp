// The generating function of a tied rank sum is the coefficient of z^m in Π(1 + z q^a)^t. That is
// a second integral, over the angle ψ of z, and the trapezoid rule on K points gives it exactly but
// for the chance that the number included is K or more away from m.
#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <cstdint>
#include <memory>
#include <numbers>
#include <vector>

#include "engine/numerical/factors.hpp"
#include "engine/numerical/inclusions.hpp"

namespace exactrank::engine {
namespace {

class TiltedRankSum final : public TiltedFactor {
 public:
  TiltedRankSum(const TwoSamples& samples, double tilt) : inclusions_(samples, tilt) {
    log_scale = inclusions_.log_scale<Real>();
    log_scale_error = inclusions_.log_scale_error();
    for (const Inclusions::Run& run : inclusions_.runs) {
      chances_.push_back(1 / (1 + std::exp(std::min<Real>(-inclusions_.log_odds(run), 700))));
      lowest_sum_ += run.lowest * run.score;
      operations +=
          100 + 25 * 8 * std::bit_width(static_cast<unsigned>(run.length));  // on about 25 angles
    }
  }

  [[nodiscard]] Rounded at(Frequency frequency, double tolerance) const override {
    const std::vector<Inclusions::Run>& runs = inclusions_.runs;
    std::vector<Complex> turns = turns_of(runs, frequency);
    std::complex<double> turned;
    for (std::size_t d = 0; d < runs.size(); ++d) {
      turned += runs[d].variance * std::complex<double>(turns[d]);
      turns[d] *= chances_[d];
    }
    // Bernstein's inequality: a distance r from the mean has a chance below 2 exp(−r²/(2V + 2r/3)).
    const double variance = inclusions_.variance;
    const double depth = std::log(4 / tolerance);
    const double distance = depth / 3 + std::sqrt(depth * depth / 9 + 2 * variance * depth);
    const auto angles = static_cast<std::int64_t>(distance + std::abs(inclusions_.surplus)) + 1;
    Rounded sum{0, 0};
    for (std::int64_t j = 0; j < angles; ++j) {
      const double psi =
          2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(angles);
      const double bound = std::exp((turned * std::polar(1.0, psi)).real() - variance * (1 - 1e-9));
      if (bound < tolerance / 2) {
        sum.error += bound;
        continue;
      }
      const Frequency around{j, angles};
      const Complex z = around.turn(1);
      Complex product = around.turn(-inclusions_.chosen);
      for (std::size_t d = 0; d < runs.size(); ++d) {
        const Complex own = 1 - chances_[d] + times(z, turns[d]);
        product = times(product, runs[d].length == 1 ? own : power(own, runs[d].length));
      }
      sum.value += product;
      sum.error += 32 * real_epsilon * inclusions_.size *
                   bound;  // a dozen roundings for each value, beside the others' bound
    }
    const auto count = static_cast<double>(angles);
    return {times(sum.value, frequency.turn(-lowest_sum_)) / Real{count},
            sum.error / count + tolerance / 2};
  }

  [[nodiscard]] double decay(double centre, double half_width, double enough) const override {
    return inclusions_.decay(centre, half_width, enough);
  }

 private:
  Inclusions inclusions_;
  std::vector<Real> chances_;
  std::int64_t lowest_sum_ = 0;
};

class RankSumFactor final : public Factor {
 public:
  explicit RankSumFactor(const TwoSamples& samples) : samples_(&samples) {}

  [[nodiscard]] std::int64_t range() const override { return samples_->range(); }
  [[nodiscard]] Cumulants cumulants(double tilt) const override {
    Cumulants own = Inclusions(*samples_, tilt).cumulants();
    own.log_scale = std::min(own.log_scale, 0.0);
    return own;
  }
  [[nodiscard]] std::unique_ptr<TiltedFactor> tilted(double tilt) const override {
    return std::make_unique<TiltedRankSum>(*samples_, tilt);
  }

 private:
  const TwoSamples* samples_;
};

}  // namespace

std::unique_ptr<Factor> rank_sum_factor(const TwoSamples& samples) {
  return std::make_unique<RankSumFactor>(samples);
}

}  // namespace exactrank::engine
