#include "engine/numerical/moments/lumps.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <utility>

namespace exactrank::engine::moments {
namespace {

constexpr double most_steps = 16'000;

/// Adds the set's weighted modulus at each multiple of the step. Scores that no such frequency can
/// tell apart are taken as one.
void add_moduli(WeightedScores set, double step, std::vector<double>& moduli) {
  std::ranges::sort(set.scores, {}, &Share::score);
  const double resolution = 0.2 / (step * static_cast<double>(moduli.size()));
  std::vector<std::complex<double>> terms;
  std::vector<std::complex<double>> turns;
  double total = 0;
  for (double last = -HUGE_VAL; const auto& [score, count] : set.scores) {
    if (score > last + resolution) {
      terms.emplace_back();
      turns.push_back(std::polar(1.0, step * (last = score)));
    }
    terms.back() += count;
    total += count;
  }
  for (double& modulus : moduli) {
    std::complex<double> sum;
    for (std::size_t i = 0; i < terms.size(); ++i)
      sum += std::exchange(terms[i], times(terms[i], turns[i]));
    modulus += set.weight * std::sqrt(sum.real() * sum.real() + sum.imag() * sum.imag()) / total;
  }
}

}  // namespace

Spectrum spectrum_of(std::vector<WeightedScores> sets, double spacing, double reach) {
  double variance = 0;
  double furthest = 0;
  for (const auto& [scores, weight] : sets) {
    double total = 0;
    double squares = 0;
    for (const auto& [score, count] : scores) {
      total += count;
      squares += count * score * score;
      furthest = std::max(furthest, std::abs(score));
    }
    variance += weight * squares / total;
  }
  // The modulus is symmetric about π/spacing, so a whole number of steps ends there.
  const double fine_step = std::min(0.25 / std::sqrt(variance), 1 / furthest);
  const double half_period = std::numbers::pi / spacing;
  const double wanted = std::min(reach / std::sqrt(variance), most_steps * fine_step);
  const double end = half_period < 2 * wanted ? half_period : wanted;
  const double steps = std::ceil(end / fine_step);
  const double step = end / steps;
  std::vector<double> moduli(static_cast<std::size_t>(steps) + 2);
  for (WeightedScores& set : sets) add_moduli(std::move(set), step, moduli);

  Spectrum spectrum{{}, end < half_period ? end : 0};
  for (std::size_t i = 1; i + 1 < moduli.size(); ++i) {
    const double rise = moduli[i] - moduli[i - 1];
    const double fall = moduli[i] - moduli[i + 1];
    if (rise <= 0 || fall < 0) continue;
    // A parabola through the three points falls short of a sharp peak by less than this margin.
    constexpr double margin = 0.002;
    const double top = moduli[i] + (rise - fall) * (rise - fall) / (8 * (rise + fall)) + margin;
    spectrum.peaks.push_back({step * static_cast<double>(i), std::min(top, 1.0)});
  }
  return spectrum;
}

}  // namespace exactrank::engine::moments
