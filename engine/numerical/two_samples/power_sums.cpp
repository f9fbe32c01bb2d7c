// Lower tails of a two-sample rank sum where few of the sample lie outside the longest run of ties,
// and those few among many scores. The contour's bound then skips nothing, and a sweep is too long.
// Cauchy's integral as in contour.cpp, at every one of its L frequencies. The integrand comes from
// a few power sums (see newton_series.hpp), and a Fourier transform gives each at many frequencies.
// Source: we know of none.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/numerical/contour/aliasing.hpp"
#include "engine/numerical/contour/local_tails.hpp"
#include "engine/numerical/two_samples/newton_series.hpp"

namespace exactrank::engine {
namespace {

/// A few transforms of this length stay in the cache.
constexpr std::int64_t longest_transform = 1 << 14;

/// The frequencies r, r + S, r + 2S, … are one class, and one transform. S is odd, so the classes
/// beyond S/2 are the conjugates of those before.
class TransformedTails final : public PowerSumTails {
 public:
  TransformedTails(const Inclusions& inclusions, NewtonSeries series, const Factors& factors,
                   std::int64_t x, MemoryBudget& budget)
      : series_(std::move(series)),
        tilt_(inclusions.tilt),
        log_scale_error_(2 * inclusions.log_scale_error()),
        aliasing_(factors, x, tilt_, inclusions.log_scale<Real>(), NewtonSeries::tolerance),
        length_(std::min<std::int64_t>(
            longest_transform, static_cast<std::int64_t>(std::bit_ceil(
                                   static_cast<std::uint64_t>(aliasing_.shortest_period()))))),
        classes_(((aliasing_.shortest_period() - 1) / length_ + 1) | 1),
        memory_(budget) {}

  [[nodiscard]] Cost cost() const override {
    constexpr double frequency_set_up = 50;
    constexpr Price power{25, 2};  // It grows with the series' length.
    constexpr double placing_a_score = 10;
    constexpr double listing_a_root = 100;
    const auto powers = static_cast<double>(series_.powers());
    const double classes = static_cast<double>(classes_ + 1) / 2;
    const double frequencies = classes * static_cast<double>(length_);
    return {
        .parallel = frequencies * (frequency_set_up +
                                   powers * power(static_cast<double>(series_.typical_length()))) +
                    classes * powers * placing_a_score * static_cast<double>(series_.lights.size()),
        .serial = listing_a_root * static_cast<double>(length_),
        .bytes = frequencies * sizeof(Phasor)};
  }

  void evaluate(const Context& context) override {
    context.spend(cost().operations());
    memory_.resize(static_cast<std::uint64_t>(cost().bytes));
    const Fourier transform(length_);
    const UnitRoots half_turns(2 * period());
    shares_.resize(classes_ / 2 + 1);
    std::vector<double> weights(shares_.size());
    parallel_each(shares_.size(), [&](std::size_t r) {
      context.check();
      weights[r] = evaluate_class(static_cast<std::int64_t>(r), transform, half_turns);
    });
    // Besides the transforms: a value's odds, powers and turn, and the others that share its cell.
    const auto powers = static_cast<double>(series_.powers());
    const auto span =
        static_cast<double>(series_.lights.back().score - series_.lights.front().score);
    const double share = 2 * transform.rounding() +
                         0x1p-53 * (30 + powers * (3 + span / static_cast<double>(length_)));
    for (const double weight : weights) error_ += 2 * weight * series_.error(share);
  }

  [[nodiscard]] BoundedTail at_most(std::int64_t x) const override {
    const std::int64_t shift = series_.offset - x;
    Real sum = 0;
    for (std::int64_t r = 0; r < std::ssize(shares_); ++r) {
      const Complex share = shares_[r][shift & (length_ - 1)];
      sum += (r == 0 ? 1 : 2) * times(share, Frequency{r, period()}.turn(shift)).real();
    }
    BoundedTail tail = aliasing_.tail(x, period(), sum, error_);
    tail.relative_error += log_scale_error_;
    return tail;
  }

 private:
  [[nodiscard]] std::int64_t period() const { return classes_ * length_; }

  [[nodiscard]] std::vector<std::vector<Phasor>> power_sums(std::int64_t r,
                                                            const Fourier& transform,
                                                            const UnitRoots& half_turns) const {
    std::vector sums(series_.powers(), std::vector<Phasor>(length_));
    for (const NewtonSeries::Light& run : series_.lights) {
      const std::int64_t step = (r * run.score % period() + period()) % period();
      double size = -run.length;
      for (std::int64_t i = 0, turn = 0; i < std::ssize(sums); ++i) {
        turn += step - (turn + step >= period() ? period() : 0);
        sums[i][(i + 1) * run.score & (length_ - 1)] += (size *= -run.odds) * half_turns(2 * turn);
      }
    }
    for (std::vector<Phasor>& sum : sums) transform(sum);
    return sums;
  }

  /// Returns the class's sum of the weights 1/(L |1 − q|).
  double evaluate_class(std::int64_t r, const Fourier& transform, const UnitRoots& half_turns) {
    const std::vector<std::vector<Phasor>> sums = power_sums(r, transform, half_turns);
    const double fall = std::exp(-tilt_);
    const double gap = -std::expm1(-tilt_);
    std::vector<Phasor> own(sums.size());
    std::vector<Phasor> scratch;
    std::vector<Phasor>& terms = shares_[r];
    terms.reserve(length_);
    double weights = 0;
    for (std::int64_t k = 0; k < length_; ++k) {
      for (std::size_t i = 0; i < own.size(); ++i) own[i] = sums[i][k];
      const std::int64_t index = r + k * classes_;
      const Phasor half = half_turns(std::min(index, period() - index));
      const Phasor conjugate(gap + 2 * fall * half.imag() * half.imag(),
                             (2 * index < period() ? 2 : -2) * fall * half.imag() * half.real());
      const double scale = 1 / (std::norm(conjugate) * static_cast<double>(period()));
      terms.push_back(times(series_.at(own, scratch), conjugate) * scale);
      weights += std::sqrt(std::norm(conjugate)) * scale;
    }
    transform(terms);
    return weights;
  }

  NewtonSeries series_;
  double tilt_;
  double log_scale_error_;
  Aliasing aliasing_;
  std::int64_t length_;   ///< of a transform
  std::int64_t classes_;  ///< S
  Reservation memory_;
  std::vector<std::vector<Phasor>>
      shares_;  ///< each class's part of the tails, by x modulo the length
  double error_ = 0;
};

}  // namespace

std::unique_ptr<PowerSumTails> PowerSumTails::plan(const TwoSamples& samples,
                                                   const Factors& factors, std::int64_t x,
                                                   double tilt, MemoryBudget& budget) {
  const Inclusions inclusions = inclusions_of(samples, tilt);
  NewtonSeries series(inclusions);
  if (series.powers() == 0 || series.lights.empty()) return nullptr;
  return std::make_unique<TransformedTails>(inclusions, std::move(series), factors, x, budget);
}

}  // namespace exactrank::engine
