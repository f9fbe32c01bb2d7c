// The untied rank sum's generating function is Π_{i=1…m} (1 − q^(n+i)) / (1 − q^i), at |q| < 1.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>

#include "engine/numerical/contour/factors.hpp"
#include "engine/numerical/shared/inclusions.hpp"

namespace exactrank::engine {
namespace {

/// The numbers 1 − q^i for consecutive i, by d_(i+1) = d_i + (1 − d_i) d_1, which does not cancel
/// where they are small. Each 32nd is computed afresh, so that roundings do not pile up.
class Complements {
 public:
  Complements(Real tilt, Frequency frequency, std::int64_t first)
      : tilt_(tilt), frequency_(frequency), next_(first), unit_(frequency.complement(tilt, 1)) {}

  /// The next number; adds a bound on its relative error.
  Complex next(double& error) {
    if (taken_++ % 32 == 0) {
      value_ = frequency_.complement(tilt_, next_);
      drift_ = 8 * size_of(value_);
    } else {
      value_ += times(Real{1} - value_, unit_);
      drift_ += size_of(value_) + 16 * size_of(unit_);
    }
    ++next_;
    error += real_epsilon * (4 + 2 * drift_ / size_of(value_));
    return value_;
  }

 private:
  static double size_of(const Complex& x) {
    return static_cast<double>(std::abs(x.real()) + std::abs(x.imag()));
  }

  Real tilt_;
  Frequency frequency_;
  std::int64_t next_;
  Complex unit_;
  Complex value_;
  double drift_ = 0;  ///< the error of `value_`, in epsilons
  int taken_ = 0;
};

class TiltedQBinomial final : public TiltedFactor {
 public:
  TiltedQBinomial(QBinomial sizes, double tilt) : sizes_(sizes), tilt_(tilt) {
    operations = 500 + 40.0 * sizes.m;
    const Product own = product({0, 1});
    untwisted_ = own;
    const bool small = sizes.m < least_included_sample;
    // This is ln((m + n)!/n!). Kendall's tau has thousands of small factors, whose roundings add.
    Real log_placings = small ? 0 : log_permutations(sizes.m + sizes.n) - log_permutations(sizes.n);
    for (int i = 1; small && i <= sizes.m; ++i) log_placings += std::log(Real{1} * (sizes.n + i));
    log_scale = std::log(own.value.real()) + own.exponent * std::log(Real{2}) - log_placings +
                log_permutations(sizes.m);
    const Real largest = small ? log_placings : log_permutations(sizes.m + sizes.n);
    log_scale_error = own.error + 16 * real_epsilon * static_cast<double>(largest);
    if (small) return;
    inclusions_ = inclusions_of(TwoSamples({{sizes.m, sizes.n}}), tilt);
    slack_ = inclusions_->log_scale<double>() - static_cast<double>(log_scale) + 1e-3;
  }

  [[nodiscard]] Rounded at(Frequency frequency, double /*tolerance*/) const override {
    const Product own = product(frequency);
    const Complex value =
        own.value * std::ldexp(1 / untwisted_.value.real(), own.exponent - untwisted_.exponent);
    return {value, static_cast<double>(std::abs(value)) * (own.error + untwisted_.error)};
  }

  [[nodiscard]] double decay(double centre, double half_width, double enough) const override {
    return std::max(0.0, inclusions_
                             ? inclusions_->decay(centre, half_width, enough + slack_) - slack_
                             : decay_of_one_value(centre - half_width));
  }

 private:
  /// Given the others' places, one value's are a geometric series that lacks m − 1 terms. This
  /// sets the most that it can be, at this angle or beyond, against the least at the angle 0.
  [[nodiscard]] double decay_of_one_value(double angle) const {
    const auto tilt = static_cast<double>(tilt_);
    const double complement =
        std::hypot(std::expm1(-tilt), 2 * std::exp(-tilt / 2) * std::sin(angle / 2));
    const double most = (1 + std::exp(-tilt * (sizes_.m + sizes_.n))) / complement + sizes_.m - 1;
    const double least =
        std::exp(-tilt * (sizes_.m - 1)) * std::expm1(-tilt * (sizes_.n + 1)) / std::expm1(-tilt);
    return std::log(least / most) - 1e-9;  // The margin is for rounding.
  }

  /// value · 2^exponent, to a relative `error`.
  struct Product {
    Complex value = 1;
    int exponent = 0;
    double error = 0;
  };

  [[nodiscard]] Product product(Frequency frequency) const {
    constexpr int safe_terms =
        8;  // each exceeds 10⁻¹⁶, so this many stay in a double's range when squared
    Complements above(tilt_, frequency, sizes_.n + 1);
    Complements below(tilt_, frequency, 1);
    Product all;
    for (int done = 0; done < sizes_.m;) {
      Complex divisor = 1;
      for (const int end = std::min(sizes_.m, done + safe_terms); done < end; ++done) {
        all.value = times(all.value, above.next(all.error));
        divisor = times(divisor, below.next(all.error));
      }
      all.value = times(all.value, std::conj(divisor)) / std::norm(divisor);
      const int shift = std::ilogb(std::abs(all.value.real()) + std::abs(all.value.imag()));
      all.value *= std::ldexp(Real{1}, -shift);
      all.exponent += shift;
    }
    return all;
  }

  QBinomial sizes_;
  Real tilt_;
  Product untwisted_;
  std::optional<Inclusions> inclusions_;
  double slack_ = 0;  ///< −ln P(m are included)
};

class QBinomialFactor final : public Factor {
 public:
  explicit QBinomialFactor(QBinomial sizes) : sizes_(sizes) {}

  [[nodiscard]] std::int64_t range() const override { return std::int64_t{sizes_.m} * sizes_.n; }

  // Each quotient is that of two uniform counts, on 0 … n + i − 1 and on 0 … i − 1.
  [[nodiscard]] Cumulants cumulants(double tilt) const override {
    Cumulants sum;
    for (int i = 1; i <= sizes_.m; ++i) {
      const Cumulants above = uniform(sizes_.n + i, tilt);
      const Cumulants below = uniform(i, tilt);
      sum = {sum.log_scale + above.log_scale - below.log_scale, sum.mean + above.mean - below.mean,
             sum.variance + above.variance - below.variance};
    }
    return sum;
  }

  [[nodiscard]] std::unique_ptr<TiltedFactor> tilted(double tilt) const override {
    return std::make_unique<TiltedQBinomial>(sizes_, tilt);
  }

 private:
  /// Of a continuous uniform on (0, width): what a discrete one lacks cancels in the quotient.
  static Cumulants uniform(double width, double tilt) {
    const double x = width * tilt;
    if (x < 1e-3) return {x * (x / 24 - 0.5), width * (0.5 - x / 12), width * width / 12};
    const double fall = -std::expm1(-x);
    const double odds = (1 - fall) / fall;
    return {std::log(fall / x), width * (1 / x - odds),
            width * width * (1 / (x * x) - odds / fall)};
  }

  QBinomial sizes_;
};

}  // namespace

std::unique_ptr<Factor> q_binomial_factor(QBinomial sizes) {
  return std::make_unique<QBinomialFactor>(sizes);
}

}  // namespace exactrank::engine
