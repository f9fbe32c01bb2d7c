// The mean of e^K(s·u) over directions u is E f(sR), where f(x) = ₀F₁(; D/2; x²/4) in D dimensions.
// Since f grows as eˣ does, that is all but the generating function of R itself. So the law that is
// tilted by f(sR) is nearly normal, with cumulants from derivatives in s, and where its mean is the
// threshold, undoing the tilt gives the tail. Edgeworth's next terms correct it, and give its
// error.
#include "engine/numerical/saddle_point/radial_tail.hpp"

#include <algorithm>
#include <array>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/model/precision.hpp"
#include "engine/numerical/shared/accuracy.hpp"

namespace exactrank::engine::saddle {
namespace {

using spectrum::give_up;

/// Returns ln f(x), by summing its series outwards from the largest term.
double log_sphere_mean(double degrees, double x) {
  const double b = degrees / 2;
  const double peak = std::floor((std::hypot(b, x) - b) / 2);
  const auto ratio = [=](double m) { return x * x / (4 * m * (m + b - 1)); };
  double sum = 1;
  for (double m = peak + 1, term = 1; term > 1e-17; ++m) sum += term *= ratio(m);
  for (double m = peak, term = 1; m > 0 && term > 1e-17; --m) sum += term /= ratio(m);
  using boost::math::lgamma;
  return std::log(sum) + 2 * peak * std::log(x / 2) - lgamma(peak + 1) - lgamma(peak + b) +
         lgamma(b);
}

/// Returns the variance of the exponentials, over their squared mean.
double relative_variance(std::vector<double> logs) {
  const double log_all = log_sum(logs);
  for (double& own : logs) own *= 2;
  return static_cast<double>(logs.size()) * std::exp(log_sum(logs) - 2 * log_all) - 1;
}

class RadialTail {
 public:
  RadialTail(const Sphere& sphere, double q)
      : sphere_(&sphere),
        degrees_(static_cast<double>(sphere.roots.size()) - 1),
        rho_(std::sqrt(q)) {}

  BoundedTail find(double lumps) {
    const Directions pilot = climb();
    if (!rungs_.empty()) scout(pilot);
    size_ = std::max(size_, lane_multiple(8 * rungs_.size()));
    constexpr std::size_t first_batches = 8;
    const std::array<double, 5> around = run_batches(first_batches, true);

    const double h = step_;
    const double variance =
        (16 * (around[1] + around[3]) - around[0] - around[4] - 30 * around[2]) / (12 * h * h);
    const double deviation = std::sqrt(variance);
    const double ahead =
        (8 * (around[3] - around[1]) + around[0] - around[4]) / (12 * h * deviation);
    const double skewness =
        (around[4] - around[0] - 2 * (around[3] - around[1])) / (2 * std::pow(h * deviation, 3));
    const double kurtosis = (around[0] + around[4] - 4 * (around[1] + around[3]) + 6 * around[2]) /
                            std::pow(h * deviation, 4);
    const double hazard = (log_sphere_mean(degrees_, slope_ * (rho_ + 1e-3)) -
                           log_sphere_mean(degrees_, slope_ * rho_)) /
                          1e-3;
    const double decay = hazard * deviation - ahead;
    if (!(decay > 2 && std::abs(ahead) < 0.6)) give_up();
    double mills = decay;  // This is the inverse of Mills's ratio, by its continued fraction.
    for (int n = 30; n > 0; --n) mills = decay + n / mills;
    const std::array terms{-skewness * (1 / decay - ahead) / 2, kurtosis / 8,
                           -5 * skewness * skewness / 24};
    const double log_factor = std::reduce(terms.begin(), terms.end()) - ahead * ahead / 2 -
                              std::log(mills * std::sqrt(2 * std::numbers::pi));
    // The factors were set against exact counts. A circle's lattice points are the most uneven.
    double size = 0;
    for (const double term : terms) size += std::abs(term);
    const double error = 0.003 + pilot.error_at(slope_) + size * (0.12 + size) +
                         (degrees_ == 2 ? 1 : 0.6) * lumps * hazard / (2 * rho_ * variance);

    const double log10_p = (around[2] + log_factor) / std::numbers::ln10;
    const double room = log10_p < -6 ? std::log1p(0.99 * Precision().at(log10_p + 0.3)) - error : 0;
    if (!(room > 0.005)) give_up();
    while (sampling_error() > room) {
      const double growth = std::clamp(std::pow(sampling_error() / room, 2), 1.2, 4.0);
      if (growth == 4 && batches_.size() > 200) give_up();
      run_batches(static_cast<std::size_t>((growth - 1) * static_cast<double>(batches_.size())) + 1,
                  false);
    }
    return {centred(slope_, log_sum(batches_) - std::log(batches_.size())) + log_factor,
            std::expm1(error + sampling_error())};
  }

 private:
  struct Rung {
    double radius;
    double length;  ///< Its moves are about this long.
  };

  static std::size_t lane_multiple(std::size_t count) { return (count + 31) / 32 * 32; }

  /// Returns the generating function of R − ρ, from ln of the mean over directions.
  [[nodiscard]] double centred(double slope, double log_mean) const {
    return log_mean - log_sphere_mean(degrees_, slope * rho_);
  }

  [[nodiscard]] int moves() const { return 1 + static_cast<int>(degrees_); }

  /// Fixes the rungs and the slope, by Newton's method. No rung's weights vary by more than their
  /// mean.
  Directions climb() {
    constexpr int most_steps = 150;
    constexpr double least_variance = 0.004;
    Directions pilot(*sphere_, 2 * size_, random_.stream(0));
    double length = 0.5;
    double wanted = rho_;
    for (int steps = 0; steps < most_steps; ++steps) {
      slope_ = wanted;
      std::vector<double> gains;
      while (relative_variance(gains = pilot.gains_to(slope_)) > 1)
        slope_ = std::lerp(pilot.radius(), slope_, 0.7);
      const bool short_of_it = slope_ != wanted;
      const double here = centred(slope_, pilot.log_mean(gains));
      const double h = std::min(step_, slope_ / 4);
      const double above = centred(slope_ + h, pilot.log_mean(pilot.gains_to(slope_ + h)));
      const double below = centred(slope_ - h, pilot.log_mean(pilot.gains_to(slope_ - h)));
      const double variance = (above - 2 * here + below) / (h * h);
      const double ahead = (above - below) / (2 * h);
      if (!(variance > least_variance)) give_up();
      step_ = std::min(0.4 / std::sqrt(variance), slope_ / 4);
      if (ahead * ahead < 0.02 * variance) return pilot;
      wanted = std::clamp(slope_ - ahead / variance, slope_ / 2, 2 * slope_);
      if (!short_of_it) continue;
      pilot.grow(slope_);
      for (int move = 0; move < moves() + 2; ++move)
        length = std::min(1.0, length * (0.65 + pilot.move(length)));
      rungs_.push_back({slope_, length});
    }
    give_up();
  }

  /// The best directions at the last rung may not be those that led on the way. Fresh ones climb
  /// there by themselves, and must find nothing better.
  void scout(const Directions& pilot) const {
    Directions scouts(*sphere_, size_, random_.stream(1));
    scouts.grow(pilot.radius(), false);
    const double shortest = rungs_.back().length;
    for (double length = 0.5; length > shortest / 2; length *= 0.7) {
      for (int move = 0; move < 2 * moves(); ++move) scouts.move(length);
    }
    if (std::ranges::max(scouts.logs()) > std::ranges::max(pilot.logs()) + 1.5) give_up();
  }

  /// With `differences`, this returns the centred function at five slopes about the chosen one.
  std::array<double, 5> run_batches(std::size_t count, bool differences) {
    std::array<std::vector<double>, 5> logs;
    logs.fill(std::vector<double>(count));
    const auto slope_of = [this](std::size_t j) {
      return slope_ + step_ * (static_cast<double>(j) - 2);
    };
    parallel_each(count, [&](std::size_t i) {
      Directions own(*sphere_, size_, random_.stream(2 + batches_.size() + i));
      for (const auto& [radius, length] : rungs_) {
        own.grow(radius);
        for (int move = 0; move < moves(); ++move) own.move(length);
      }
      for (std::size_t j = 0; j < logs.size(); ++j) {
        if (differences || j == 2) logs[j][i] = own.log_mean(own.gains_to(slope_of(j)));
      }
    });
    batches_.insert(batches_.end(), logs[2].begin(), logs[2].end());
    std::array<double, 5> pooled{};
    for (std::size_t j = 0; j < logs.size(); ++j)
      pooled[j] = centred(slope_of(j), log_sum(logs[j]) - std::log(count));
    return pooled;
  }

  /// Returns about three standard errors, and more where the batches are few.
  [[nodiscard]] double sampling_error() const {
    const auto count = static_cast<double>(batches_.size());
    return (3 + 12 / count) * std::sqrt(std::max(0.0, relative_variance(batches_)) / (count - 1));
  }

  const Sphere* sphere_;
  double degrees_;
  double rho_;
  Random random_{1};
  std::size_t size_ = 64;  ///< A batch has so many directions.
  std::vector<Rung> rungs_;
  double slope_ = 0;
  double step_ = 0.4;            ///< Derivatives in the slope take this step.
  std::vector<double> batches_;  ///< Each is ln of an estimate of the mean over directions.
};

}  // namespace

BoundedTail radial_tail(const Sphere& sphere, double q, double lumps) {
  return RadialTail(sphere, q).find(lumps);
}

}  // namespace exactrank::engine::saddle
