// Like blocks: a power of one polynomial, whose coefficients were counted exactly.
#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <numbers>
#include <numeric>
#include <span>
#include <vector>

#include "engine/numerical/contour/factors.hpp"
#include "engine/numerical/shared/fourier.hpp"

namespace exactrank::engine {
namespace {

class TiltedPolynomial final : public TiltedFactor {
 public:
  TiltedPolynomial(std::vector<Real> chances, int repeat, bool with_decay, Real tilt)
      : chances_(std::move(chances)), repeat_(repeat), with_decay_(with_decay) {
    CompensatedSum sum;
    for (std::size_t i = 0; i < chances_.size(); ++i)
      sum.add(chances_[i] *= std::exp(-tilt * static_cast<Real>(i)));
    for (std::size_t i = 0; i < chances_.size(); ++i)
      mean_ += static_cast<double>(chances_[i] /= sum.value) * static_cast<double>(i);
    log_scale = repeat * std::log(sum.value);
    log_scale_error = real_epsilon * (repeat * (8 + static_cast<double>(tilt) * mean_) +
                                      2 * std::abs(static_cast<double>(log_scale)));
    operations = 300 + 4.0 * static_cast<double>(chances_.size());
  }

  // Horner's rule errs by a few roundings for each power that a term is raised to.
  [[nodiscard]] Rounded at(Frequency frequency, double /*tolerance*/) const override {
    const Complex q = frequency.turn(1);
    const Complex sum = std::accumulate(
        chances_.rbegin(), chances_.rend(), Complex(),
        [&q](const Complex& later, Real chance) { return times(later, q) + chance; });
    const double error = 8 * real_epsilon * (mean_ + 2);
    const double modulus = static_cast<double>(std::abs(sum)) * (1 + 0x1p-52) + error;
    return {power(sum, repeat_), repeat_ * error * std::pow(modulus, repeat_ - 1)};
  }

  [[nodiscard]] double decay(double centre, double half_width, double /*enough*/) const override {
    if (!with_decay_) return 0;
    if (bounds_.empty()) tabulate();
    const auto point = [last = static_cast<double>(bounds_.size() - 1)](double angle) {
      return static_cast<std::ptrdiff_t>(
          std::clamp(angle / std::numbers::pi * last, 0.0, last - 1));
    };
    const double largest = *std::max_element(bounds_.begin() + point(centre - half_width),
                                             bounds_.begin() + point(centre + half_width) + 2);
    return repeat_ * std::max(0.0, -std::log(largest));
  }

 private:
  // Between two points h apart, the modulus exceeds the larger of theirs by at most variance ·
  // h²/8. With 600 points to a deviation, that lets the decay reach 11.
  void tabulate() const {
    double variance = 0;
    for (std::size_t i = 0; i < chances_.size(); ++i)
      variance += static_cast<double>(chances_[i]) * std::pow(static_cast<double>(i) - mean_, 2);
    std::vector<Phasor> values(
        std::bit_ceil(chances_.size() + static_cast<std::size_t>(600 * std::sqrt(variance))));
    std::ranges::transform(chances_, values.begin(),
                           [](Real chance) { return static_cast<double>(chance); });
    const Fourier transform(std::ssize(values));
    transform(values);
    const double slack =
        variance * std::pow(2 * std::numbers::pi / static_cast<double>(values.size()), 2) / 8 +
        1e-9;
    for (const Phasor& value : std::span(values).first(values.size() / 2 + 1))
      bounds_.push_back(static_cast<float>((std::sqrt(std::norm(value)) + slack) * (1 + 1e-6)));
  }

  std::vector<Real> chances_;
  int repeat_;
  bool with_decay_;
  mutable std::vector<float> bounds_;  ///< at even steps from 0 to π; one thread asks for decays
  double mean_ = 0;
};

class PolynomialFactor final : public Factor {
 public:
  PolynomialFactor(std::vector<Real> chances, int repeat, bool with_decay)
      : chances_(std::move(chances)), repeat_(repeat), with_decay_(with_decay) {}

  [[nodiscard]] std::int64_t range() const override { return repeat_ * (std::ssize(chances_) - 1); }

  [[nodiscard]] Cumulants cumulants(double tilt) const override {
    double sum = 0;
    double first = 0;
    double second = 0;
    for (std::size_t i = 0; i < chances_.size(); ++i) {
      const auto x = static_cast<double>(i);
      const double weight = static_cast<double>(chances_[i]) * std::exp(-tilt * x);
      sum += weight;
      first += weight * x;
      second += weight * x * x;
    }
    const double mean = first / sum;
    return {repeat_ * std::log(sum), repeat_ * mean,
            repeat_ * std::max(0.0, second / sum - mean * mean)};
  }

  [[nodiscard]] std::unique_ptr<TiltedFactor> tilted(double tilt) const override {
    return std::make_unique<TiltedPolynomial>(chances_, repeat_, with_decay_, tilt);
  }

 private:
  std::vector<Real> chances_;
  int repeat_;
  bool with_decay_;
};

}  // namespace

std::unique_ptr<Factor> polynomial_factor(std::vector<Real> chances, int repeat, bool with_decay) {
  return std::make_unique<PolynomialFactor>(std::move(chances), repeat, with_decay);
}

}  // namespace exactrank::engine
