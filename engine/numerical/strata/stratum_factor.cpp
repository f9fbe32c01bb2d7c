// A stratum's count, times a weight that need not be whole.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numbers>
#include <numeric>

#include "engine/arithmetic/words.hpp"
#include "engine/numerical/strata/strata.hpp"

namespace exactrank::engine {
namespace {

struct Weight {
  std::int64_t above;
  std::int64_t below;

  [[nodiscard]] double near() const {
    return static_cast<double>(above) / static_cast<double>(below);
  }
};

/// Scaled to 1 at the frequency 0, lest a product of many fall far below every tolerance.
class TiltedStratum final : public TiltedFactor {
 public:
  TiltedStratum(const Factor& factor, int repeat, Weight weight, double tilt)
      : own_(factor.tilted(tilt * weight.near())), repeat_(repeat), weight_(weight) {
    const Rounded at_zero = own_->at({0, 1}, 1e-20);
    divisor_ = at_zero.value.real() + at_zero.error;
    log_scale = repeat * (own_->log_scale + std::log(divisor_));
    // The stratum's tilt is rounded, which changes the weight of a count X by that share of θX.
    const double exponent = tilt * weight.near() * static_cast<double>(factor.range());
    log_scale_error = repeat * (own_->log_scale_error + 0x1p-51 * exponent);
    operations = own_->operations + 100;
  }

  [[nodiscard]] Rounded at(Frequency frequency, double tolerance) const override {
    const std::int64_t common = std::gcd(frequency.period, weight_.above);
    const std::int64_t period = frequency.period / common * weight_.below;
    const auto index =
        static_cast<std::int64_t>(SignedWide{frequency.index} * (weight_.above / common) % period);
    const Rounded one =
        own_->at({index, period}, tolerance * static_cast<double>(divisor_) / repeat_);
    const Complex value = one.value / divisor_;
    const double error = one.error / static_cast<double>(divisor_) +
                         8 * real_epsilon * static_cast<double>(std::abs(value));
    return {
        power(value, repeat_),
        repeat_ * error *
            std::pow(static_cast<double>(std::abs(value)) * (1 + 0x1p-52) + error, repeat_ - 1)};
  }

  [[nodiscard]] double decay(double centre, double half_width, double enough) const override {
    const double slack = -std::log(static_cast<double>(divisor_)) + 1e-9;
    const double angle = centre * weight_.near();
    const double width = half_width * weight_.near() + 1e-15 * angle;
    if (width > std::numbers::pi) return 0;
    const double own = own_->decay(std::abs(std::remainder(angle, 2 * std::numbers::pi)), width,
                                   enough / repeat_ + slack);
    return repeat_ * std::max(0.0, own - slack);
  }

 private:
  std::unique_ptr<TiltedFactor> own_;
  int repeat_;
  Weight weight_;
  Real divisor_;
};

class StratumFactor final : public Factor {
 public:
  StratumFactor(Shortfall stratum, int repeat, Weight weight)
      : stratum_(std::move(stratum)), repeat_(repeat), weight_(weight) {}

  [[nodiscard]] std::int64_t range() const override {
    const SignedWide above = SignedWide{own().range()} * repeat_ * weight_.above;
    return static_cast<std::int64_t>((above + weight_.below - 1) / weight_.below);
  }

  [[nodiscard]] Cumulants cumulants(double tilt) const override {
    const double weight = weight_.near();
    const Cumulants one = own().cumulants(tilt * weight);
    return {repeat_ * one.log_scale, repeat_ * weight * one.mean,
            repeat_ * weight * weight * one.variance};
  }

  // The slack in the stratum's own bound would add up over many strata.
  [[nodiscard]] double log_scale(double tilt) const override {
    return static_cast<double>(tilted(tilt)->log_scale);
  }

  [[nodiscard]] std::unique_ptr<TiltedFactor> tilted(double tilt) const override {
    return std::make_unique<TiltedStratum>(own(), repeat_, weight_, tilt);
  }

 private:
  [[nodiscard]] const Factor& own() const { return *stratum_.factors.front(); }

  Shortfall stratum_;
  int repeat_;
  Weight weight_;
};

}  // namespace

std::unique_ptr<Factor> stratum_factor(Shortfall stratum, int repeat, const Rational& weight) {
  return std::make_unique<StratumFactor>(std::move(stratum), repeat,
                                         Weight{static_cast<std::int64_t>(numerator(weight)),
                                                static_cast<std::int64_t>(denominator(weight))});
}

}  // namespace exactrank::engine
