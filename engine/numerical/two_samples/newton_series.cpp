#include "engine/numerical/two_samples/newton_series.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace exactrank::engine {
namespace {

/// Beyond these, the sample is large enough for the contour or tight enough for the sweep.
constexpr double most_included = 150;
constexpr double most_odds = 0.5;
constexpr double most_squared_odds = 4;
/// The j at which to stop is tabled for this many sizes of |p_1|.
constexpr std::size_t tabled_sizes = 256;

}  // namespace

NewtonSeries::NewtonSeries(const Inclusions& inclusions) {
  const auto longest = std::ranges::max_element(inclusions.runs, {}, &Inclusions::Run::length);
  Real log_product = 0;
  double highest = 0;
  for (const Inclusions::Run& run : inclusions.runs) {
    offset += run.lowest * (longest->score - run.score);
    if (&run == &*longest) continue;
    const Real odds = std::exp(std::min<Real>(inclusions.log_odds(run), 0));
    lights.push_back({run.score - longest->score, 1.0 * run.length, static_cast<double>(odds)});
    log_product += run.length * std::log1p(odds);
    highest = std::max(highest, lights.back().odds);
  }
  if (highest > most_odds || power_sum(1) > most_included || power_sum(2) > most_squared_odds)
    return;

  // Twice a power sum bounds itself and all later ones together.
  do {
    totals_.push_back(power_sum(totals_.size() + 1));
  } while (std::ssize(totals_) < inclusions.chosen &&
           2 * power_sum(totals_.size() + 1) > tolerance);
  // A Poisson count of mean up to `most_included` passes this with no chance that matters.
  const int last = std::min(inclusions.chosen, 700);
  for (int j = 0; j <= last; ++j) {
    const int rest = inclusions.chosen - j;
    weights_.push_back(rest > longest->length
                           ? 0
                           : static_cast<double>(binomial_chance(longest->length, rest,
                                                                 inclusions.log_odds(*longest)) *
                                                 std::exp(-log_product)));
  }
  // Σ p_i/i is −Σ ln(1 − odds), which is at most Σ ln(1 + odds) + (4/3)·p_2.
  majorant_ =
      std::ranges::max(weights_) * std::exp(static_cast<double>(log_product) + 1.34 * power_sum(2));
  const std::vector<double> e = coefficients(1);
  for (std::ptrdiff_t i = 0; i <= std::ssize(totals_); ++i) {
    sensitivity_ = std::max(
        sensitivity_, std::inner_product(weights_.begin() + i, weights_.end(), e.begin(), 0.0));
  }
  for (std::size_t size = 0; size <= tabled_sizes; ++size)
    lengths_.push_back(length_for(static_cast<double>(size + 1) / tabled_sizes));
}

Phasor NewtonSeries::at(std::span<const Phasor> sums, std::vector<Phasor>& e) const {
  const double size = std::sqrt(std::norm(sums[0])) / (totals_[0] + 1e-300);
  e.resize(lengths_[std::min(tabled_sizes, static_cast<std::size_t>(size * tabled_sizes))]);
  if (e.empty()) return 0;
  Phasor value = weights_[0] * (e[0] = 1);
  for (std::size_t j = 1; j < e.size(); ++j) {
    Phasor sum;
    for (std::size_t i = std::min(j, sums.size()); i-- > 0;) sum += times(sums[i], e[j - 1 - i]);
    value += weights_[j] * (e[j] = sum * (1 / static_cast<double>(j)));
  }
  return value;
}

double NewtonSeries::error(double share) const {
  const auto steps = static_cast<double>(lengths_.back() * (powers() + 6));
  return 2 * tolerance * majorant_ +
         sensitivity_ * (2 * share * (1 + totals_[0]) + 2 * steps * 0x1p-53);
}

double NewtonSeries::power_sum(std::size_t power) const {
  double sum = 0;
  for (const Light& run : lights) sum += run.length * std::pow(run.odds, power);
  return sum;
}

std::vector<double> NewtonSeries::coefficients(double share) const {
  std::vector<double> e{1};
  for (std::size_t j = 1; j < weights_.size(); ++j) {
    double sum = 0;
    for (std::size_t i = 0; i < std::min(j, powers()); ++i)
      sum += (i == 0 ? share : 1) * totals_[i] * e[j - 1 - i];
    e.push_back(sum / static_cast<double>(j));
  }
  return e;
}

std::size_t NewtonSeries::length_for(double share) const {
  std::vector<double> e = coefficients(share);
  for (double rest = 0; !e.empty(); e.pop_back()) {
    if ((rest += weights_[e.size() - 1] * e.back()) > tolerance * majorant_ / 2) break;
  }
  return e.size();
}

}  // namespace exactrank::engine
