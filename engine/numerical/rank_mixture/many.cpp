// Let each value be drawn by itself, with odds e^(α + θ·score), so that the event's count and sum
// are the means. Given that count, the sum is nearly normal, and Edgeworth's series to its second
// order gives the tail once the tilt is undone (Robinson, 1982).
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "engine/numerical/rank_mixture/smooth.hpp"

namespace exactrank::engine::mixture {
namespace {

constexpr double normal_peak = std::numbers::inv_sqrtpi / std::numbers::sqrt2;

/// Scores are measured from the event's mean score.
class TiltedDraws {
 public:
  TiltedDraws(double count, double size, double centre)
      : count_(count), centre_(centre), offset_(std::log(count / (size - count))) {}

  /// Goes on by Newton's method on these runs, and returns whether that settled.
  bool settle(std::span<const Share> runs) {
    constexpr int most_steps = 100;
    runs_ = runs;
    chances_.resize(runs.size());
    const double low = runs.front().score - centre_;
    const double high = runs.back().score - centre_;
    for (int steps = 0; steps < most_steps; ++steps) {
      double missing = count_;
      double excess = 0;
      std::array<double, 3> moments{};
      for (std::size_t r = 0; r < runs.size(); ++r) {
        const double x = runs[r].score - centre_;
        const double p = chances_[r] = 1 / (1 + std::exp(-offset_ - slope * x));
        const double variance = variance_of(r);
        missing -= runs[r].count * p;
        excess += runs[r].count * p * x;
        moments = {moments[0] + variance, moments[1] + variance * x, moments[2] + variance * x * x};
      }
      mean_ = moments[1] / moments[0];
      const double spread = moments[2] - mean_ * moments[1];
      const double turn = -(excess + mean_ * missing) / spread;
      const double rise = missing / moments[0] - mean_ * turn;
      count_miss_ = missing * missing / moments[0];
      sum_miss_ = excess + mean_ * missing;
      if (!(spread > 0)) return false;
      if (count_miss_ + turn * turn * spread < 1e-5) return true;
      const double change = std::max(std::abs(rise + turn * low), std::abs(rise + turn * high));
      const double damping =
          std::max(1.0, change / std::max(2.5, std::abs(slope) * (high - low) / 2));
      offset_ += rise / damping;
      slope += turn / damping;
    }
    return false;
  }

  struct Cumulants {
    double log_weight;  ///< This is ln of the sum of e^(θ·sum) over the samples of the right count.
    double deviation;
    double mean;  ///< These three are in deviations.
    double skewness;
    double kurtosis;
    double count_variance;
  };

  [[nodiscard]] Cumulants cumulants() const {
    double logs = -offset_ * count_ - count_miss_ / 2;
    std::array<double, 3> second{};  // Each has the count's cumulant times the powers of the score.
    std::array<double, 4> third{};
    std::array<double, 5> fourth{};
    for (std::size_t r = 0; r < runs_.size(); ++r) {
      const double p = chances_[r];
      const double exponent = offset_ + slope * (runs_[r].score - centre_);
      logs += runs_[r].count * (p > 0.5 ? exponent - std::log(p) : -std::log1p(-p));
      const double x = runs_[r].score - centre_ - mean_;
      double term = variance_of(r);
      for (std::size_t power = 0; power < fourth.size(); ++power, term *= x) {
        if (power < second.size()) second[power] += term;
        if (power < third.size()) third[power] += term * (1 - 2 * p);
        fourth[power] += term * (1 - 6 * p * (1 - p));
      }
    }
    const double v = second[0];
    const double stirling = fourth[0] / (8 * v * v) - 5 * third[0] * third[0] / (24 * v * v * v);
    const double bend = (fourth[2] - third[2] * third[0] / v - third[1] * third[1] / v) / v;
    const double deviation = std::sqrt(second[2] - bend / 2);
    return {logs + stirling - std::log(2 * std::numbers::pi * v) / 2,
            deviation,
            (sum_miss_ - third[1] / (2 * v)) / deviation,
            third[3] / std::pow(deviation, 3),
            (fourth[4] - 3 * third[2] * third[2] / v) / std::pow(deviation, 4),
            v};
  }

  /// Returns how far the runs from this one on put the sums in lumps: half their spacing, times the
  /// height of the characteristic function there. That spacing is to the next run, or to the mean
  /// of the later ones.
  [[nodiscard]] double lumps_from(std::size_t first, double step) const {
    double later = 0;
    double scores = 0;
    for (std::size_t r = first + 1; r < runs_.size(); ++r) {
      later += variance_of(r);
      scores += variance_of(r) * (runs_[r].score - runs_[first].score);
    }
    double worst = 0;
    const double next = runs_[first + 1].score - runs_[first].score;
    for (const double spacing : {later > 0 ? scores / later : next, next}) {
      if (spacing < 1.001 * step) continue;
      std::complex<double> sum;
      for (std::size_t r = first; r < runs_.size(); ++r)
        sum += std::polar(variance_of(r),
                          2 * std::numbers::pi * (runs_[r].score - runs_[first].score) / spacing);
      worst = std::max(
          worst, spacing / 2 * std::exp(std::sqrt(std::norm(sum)) - later - variance_of(first)));
    }
    return worst;
  }

  /// Returns the integral of the characteristic function's modulus over the frequency, beyond its
  /// main peak, in units of the deviation. It is infinite if that is above `most`.
  [[nodiscard]] double side_peaks(double deviation, double end, double most) const {
    constexpr double stride = 1.5;
    constexpr int first = 3;
    std::vector<std::array<double, 4>> phasors;
    double all = 0;
    for (std::size_t r = 0; r < runs_.size(); ++r) {
      const double angle = stride * (runs_[r].score - centre_) / deviation;
      all += variance_of(r);
      phasors.push_back({variance_of(r) * std::cos(first * angle),
                         variance_of(r) * std::sin(first * angle), std::cos(angle),
                         std::sin(angle)});
    }
    const double least_norm = all * all * std::pow(1e-6, 2 / all);
    double integral = 0;
    for (int place = first; place * stride < end * deviation + 3 && integral <= most; ++place) {
      double real = 0;
      double imaginary = 0;
      for (auto& [x, y, cosine, sine] : phasors) {
        real += x;
        imaginary += y;
        y = std::exchange(x, x * cosine - y * sine) * sine + y * cosine;
      }
      if (const double norm = real * real + imaginary * imaginary; norm > least_norm)
        integral += std::pow(norm / (all * all), all / 2) / place;
    }
    return integral > most ? HUGE_VAL : integral;
  }

  [[nodiscard]] double first_chance() const { return chances_.front(); }
  [[nodiscard]] double variance_of(std::size_t r) const {
    return runs_[r].count * chances_[r] * (1 - chances_[r]);
  }

  double slope = 0;

 private:
  double count_;
  double centre_;
  double offset_;
  double mean_ = 0;
  double count_miss_ = 0;  ///< This is in variances.
  double sum_miss_ = 0;
  std::span<const Share> runs_;
  std::vector<double> chances_;
};

/// Returns the integrals over y > 0 of e^(−decay·y)·He_n(y)·φ(y), for Hermite's polynomials.
std::array<double, 7> hermite_integrals(double decay) {
  constexpr std::array<double, 7> at_zero{1, 0, -1, 0, 3, 0, -15};
  std::array<double, 7> integrals{};
  if (decay < 25) {
    integrals[0] = std::exp(decay * decay / 2) * std::erfc(decay / std::numbers::sqrt2) / 2;
    for (std::size_t n = 1; n < integrals.size(); ++n)
      integrals[n] = normal_peak * at_zero[n - 1] - decay * integrals[n - 1];
    return integrals;
  }
  // The recurrence is stable the other way round.
  integrals.back() = normal_peak * at_zero.back() / decay;
  for (std::size_t n = integrals.size() - 1; n > 0; --n)
    integrals[n - 1] = (normal_peak * at_zero[n - 1] - integrals[n]) / decay;
  return integrals;
}

/// Long runs are taken one at a time. Among short ones, the lumps are a part of the longest.
double lumps_of(const RankedRuns& runs, std::size_t first, const TiltedDraws& draws,
                double variance, double negligible) {
  constexpr std::size_t most_levels = 8;
  double lumps = 0;
  std::size_t level = 0;
  for (; level < most_levels && runs.step(first + level) > 0 &&
         runs.longest(first + level) > std::max(1, runs.size(first + level) / 12) &&
         runs.size(first + level) > negligible &&
         runs.coarse_from(first + level).size() + level == runs.coarse_from(first).size();
       ++level) {
    lumps += draws.lumps_from(level, runs.step(first));
    variance -= draws.variance_of(level);
  }
  const bool even = runs.step(first + level) == 0 || runs.longest(first + level) == 1;
  return lumps + (even ? (level == 0 ? 0 : 1)
                       : runs.longest(first + level) / std::sqrt(1 + std::max(0.0, variance)));
}

}  // namespace

SmoothTail tail_of_many(const RankedRuns& runs, const Event& event, double aim, double& work) {
  const int size = runs.size(event.first);
  const double step = runs.step(event.first);
  TiltedDraws draws(event.count, size, (event.sum - event.sign * step / 2) / event.count);
  work += 200.0 * static_cast<double>(runs.coarse_from(event.first).size());
  if (!draws.settle(runs.coarse_from(event.first))) return {};
  const TiltedDraws coarse = draws;
  const bool is_coarse = runs.coarse_from(event.first).size() < runs.from(event.first).size();
  // Gauss's two points miss by a value's fourth cumulant, which is below both its chance and 1/8.
  const double cumulants = std::min<double>(runs.size(1) / 8.0, event.count);
  double error = is_coarse ? cumulants * std::pow(draws.slope * runs.coarse_width(), 4) / 3750 : 0;
  if (error > 1e-3) {
    error = 0;
    work += 100.0 * static_cast<double>(runs.from(event.first).size());
    if (!draws.settle(runs.from(event.first))) return {};
  }

  const auto [log_weight, deviation, mean, skewness, kurtosis, count_variance] = draws.cumulants();
  const double side = draws.slope < 0 ? -1 : 1;
  const double decay = std::abs(draws.slope) * deviation;
  const std::array<double, 7> of = hermite_integrals(decay);
  const double integral = of[0] + side * (mean * of[1] + skewness / 6 * of[3]) +
                          mean * mean / 2 * of[2] + (kurtosis / 24 + mean * skewness / 6) * of[4] +
                          skewness * skewness / 72 * of[6];
  const double half_step = std::max(1e-9, std::abs(draws.slope) * step / 2);
  const double log_small = log_weight - runs.log_choose(size, event.count) +
                           std::log(integral * half_step / std::sinh(half_step));

  // The factors were set against exact tails.
  const double hazard = normal_peak / (deviation * of[0]);
  const double roughness = skewness * skewness + std::abs(kurtosis);
  error += roughness * (0.06 * std::sqrt(roughness) / (1 + decay) + 0.03 * roughness) +
           0.05 / (count_variance * count_variance) + std::pow(step * hazard, 2) / 24 + 1e-3;
  double lumps = hazard * lumps_of(runs, event.first, coarse, count_variance, 3e-4 / hazard);

  // That bound is quick, but loose where many runs smooth one another. A finer lattice than the
  // search reaches could add π·hazard/end.
  constexpr std::size_t few_runs = 6;
  const double end = std::min(std::numbers::pi / step, 1500 * hazard);
  const std::size_t all_runs = runs.from(event.first).size();
  if (const double search = end * deviation * static_cast<double>(all_runs);
      error < aim && error + lumps > aim && all_runs > few_runs && search < 3e6 &&
      draws.settle(runs.from(event.first))) {
    work += search;
    const double scale = 2 * hazard * deviation;
    lumps = std::min(lumps, (end * step < 3 ? 2e-3 : 0) +
                                scale * draws.side_peaks(deviation, end, (aim - error) / scale));
  }
  error += lumps;
  if (!(log_small < 0 && error < HUGE_VAL)) return {.first_share = draws.first_chance()};
  if (side == event.sign) return {log_small, error, draws.first_chance()};
  // Where lumps spoil the smooth law of the other side, Chernoff's bound still holds.
  const double small = std::exp(log_small);
  const double bound = std::exp(log_weight - runs.log_choose(size, event.count));
  return {std::log1p(-small),
          (error > 0.2 ? 2 * bound + error * small : error * small) / (1 - small),
          draws.first_chance()};
}

}  // namespace exactrank::engine::mixture
