#include "engine/numerical/inclusions.hpp"

namespace exactrank::engine {

Inclusions::Inclusions(const TwoSamples& samples, double own_tilt)
    : size(samples.size()), chosen(samples.chosen()), tilt(own_tilt) {
  runs.reserve(samples.runs().size());
  int place = 0;
  for (const int length : samples.runs()) {
    runs.push_back({samples.score(place) - samples.score(chosen - 1), length,
                    std::clamp(chosen - place, 0, length), 0, 0});
    place += length;
  }
  // At these ends every value has at most, or at least, the chance m/N.
  const double even = std::log(1.0 * chosen / (size - chosen));
  double low = even + tilt * static_cast<double>(runs.front().score);
  double high = even + tilt * static_cast<double>(runs.back().score);
  offset = std::clamp(0.0, low, high);
  for (int round = 0;; ++round) {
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
    if (std::abs(surplus) <= 0.01 * std::sqrt(variance) + 1e-9 || round == 200) return;
    (surplus > 0 ? high : low) = offset;
    offset -= surplus / variance;
    if (!(offset > low && offset < high)) offset = (low + high) / 2;
  }
}

double Inclusions::log_scale_error() const {
  const double magnitude =
      size * (2 * std::log(size) + std::abs(offset) + 1) + std::abs(log_scale<double>());
  return 8 * real_epsilon * magnitude;
}

// Those of the inclusions' sum of scores, given their number, as if the two were normal.
Cumulants Inclusions::cumulants() const {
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

Real binomial_chance(int length, int count, Real log_odds) {
  const Real log_ways =
      count == 0 || count == length
          ? 0
          : log_permutations(length) - log_permutations(count) - log_permutations(length - count);
  return std::exp(log_ways - count * log_one_plus_exp(-log_odds) -
                  (length - count) * log_one_plus_exp(log_odds));
}

}  // namespace exactrank::engine
