#include "engine/numerical/shared/inclusions.hpp"

#include <boost/math/tools/roots.hpp>

#include <limits>
#include <numbers>
#include <utility>

namespace exactrank::engine {

template <class Score>
InclusionsOf<Score>::InclusionsOf(std::vector<Run> ascending, int m, double own_tilt)
    : runs(std::move(ascending)), chosen(m), tilt(own_tilt) {
  Score origin = 0;
  for (Run& run : runs) {
    run.lowest = std::clamp(chosen - size, 0, run.length);
    if (run.lowest > 0) origin = run.score;
    size += run.length;
  }
  for (Run& run : runs) run.score -= origin;

  const auto try_offset = [this](double own) {
    offset = own;
    surplus = -chosen;
    variance = 0;
    for (Run& run : runs) {
      const double y = offset - tilt * static_cast<double>(run.score);
      const double lesser = 1 / (1 + std::exp(std::abs(y)));
      run.chance = y > 0 ? 1 - lesser : lesser;
      run.variance = run.length * lesser * (1 - lesser);
      surplus += run.length * run.chance;
      variance += run.variance;
    }
    const bool close = std::abs(surplus) <= 0.01 * std::sqrt(variance) + 1e-9;
    return std::pair(close ? 0 : surplus, variance + 1e-30);
  };
  // At these ends every value has at most, or at least, the chance m/N.
  const double even = std::log(1.0 * chosen / (size - chosen));
  const double low = even + tilt * static_cast<double>(runs.front().score);
  const double high = even + tilt * static_cast<double>(runs.back().score);
  constexpr int bits = 40;
  std::uintmax_t steps = 200;
  boost::math::tools::newton_raphson_iterate(try_offset, std::clamp(0.0, low, high), low - 1e-9,
                                             high + 1e-9, bits, steps);
}

template <class Score>
double InclusionsOf<Score>::log_scale_error() const {
  const double magnitude =
      size * (2 * std::log(size) + std::abs(offset) + 1) + std::abs(log_scale<double>());
  return 8 * real_epsilon * magnitude;
}

// The sum of scores is conditioned on the number included as if the two were normal.
template <class Score>
Cumulants InclusionsOf<Score>::cumulants() const {
  double mean = 0;
  double first = 0;
  double second = 0;
  for (const Run& run : runs) {
    const auto score = static_cast<double>(run.score);
    mean += (run.length * run.chance - run.lowest) * score;
    first += run.variance * score;
    second += run.variance * score * score;
  }
  const double slope = variance > 0 ? first / variance : 0;
  return {log_scale<double>(), std::max(0.0, mean - slope * surplus),
          std::max(0.0, second - slope * first)};
}

// The right number is picked out by an integral over the angle ψ that marks it. The trapezoid rule
// on K points is exact but for the chance of a number that is K or more away from m. Only an arc of
// the angles has a bound that is not negligible. The function is kept out of line, so that every
// instruction set gives the same digits.
template <class Score>
template <class Number>
[[gnu::noinline]] Rounded InclusionsOf<Score>::mean_product(
    std::span<const std::complex<Number>> turns, std::span<const Number> chances,
    double tolerance) const {
  const double depth = std::log(4 / tolerance);
  const double damping = variance * (1 - 1e-9);
  std::complex<double> turned;
  for (std::size_t r = 0; r < runs.size(); ++r)
    turned += runs[r].variance * std::complex<double>(turns[r]);
  const double length = std::abs(turned);
  if (length <= damping - depth) return {0, tolerance / 4};

  const auto angles =
      static_cast<std::int64_t>(usual_distance(variance, depth) + std::abs(surplus)) + 1;
  const double step = 2 * std::numbers::pi / static_cast<double>(angles);
  const double arc = std::acos(std::max((damping - depth) / length, -1.0));
  const auto first = static_cast<std::int64_t>(std::floor((-std::arg(turned) - arc) / step));
  const std::int64_t end = first + std::min(static_cast<std::int64_t>(2 * arc / step) + 2, angles);
  std::complex<Number> sum;
  double bounds = 0;
  for (std::int64_t j = first; j < end; ++j) {
    const auto turn = [psi = Frequency{j, angles}](std::int64_t multiple) {
      return std::polar<Number>(1, static_cast<Number>(psi.angle(multiple)));
    };
    const std::complex<Number> mark = turn(1);
    std::complex<Number> product = turn(-chosen);
    for (std::size_t r = 0; r < runs.size(); ++r) {
      const std::complex<Number> own = 1 - chances[r] + times(mark, turns[r]) * chances[r];
      product = times(product, runs[r].length == 1 ? own : power(own, runs[r].length));
    }
    sum += product;
    bounds += std::exp(times(turned, std::complex<double>(mark)).real() - damping);
  }
  // Each value adds about a dozen roundings, relative to the bound of all the others.
  const double rounding =
      32 * std::max<double>(std::numeric_limits<Number>::epsilon(), real_epsilon) * size;
  const auto count = static_cast<double>(angles);
  return {Complex(sum) / Real{count}, rounding * bounds / count + 0.75 * tolerance};
}

template struct InclusionsOf<std::int64_t>;
template struct InclusionsOf<double>;
template Rounded Inclusions::mean_product(std::span<const Complex>, std::span<const Real>,
                                          double) const;
template Rounded InclusionsOf<double>::mean_product(std::span<const std::complex<double>>,
                                                    std::span<const double>, double) const;

Inclusions inclusions_of(const TwoSamples& samples, double tilt) {
  std::vector<Inclusions::Run> runs;
  runs.reserve(samples.runs().size());
  for (int place = 0; const int length : samples.runs())
    runs.push_back({samples.score(std::exchange(place, place + length)), length});
  return {std::move(runs), samples.chosen(), tilt};
}

Real binomial_chance(int length, int count, Real log_odds) {
  const Real log_ways =
      count == 0 || count == length
          ? 0
          : log_permutations(length) - log_permutations(count) - log_permutations(length - count);
  return std::exp(log_ways - count * log_one_plus_exp(-log_odds) -
                  (length - count) * log_one_plus_exp(log_odds));
}

}  // namespace exactrank::engine
