// Without ties, k of m ranks fall short of their greatest sum by u in as many ways as the
// coefficient of qᵘ in Π (1 − q^(m−k+i))/(1 − qⁱ). The partitions that the denominator counts are
// nearly a power of u, so the tail is an alternating sum of powers, as that of uniform variables
// is.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "engine/numerical/rank_mixture/smooth.hpp"

namespace exactrank::engine::mixture {
namespace {

double share_within(int k, int m, double shortfall) {
  if (2 * shortfall > 1.0 * k * (m - k) - 1)
    return 1 - share_within(
                   k, m, std::min(1.0 * k * (m - k) - 1 - shortfall, (1.0 * k * (m - k) - 1) / 2));
  double sum = 0;
  for (unsigned factors = 0; factors < 1U << k; ++factors) {
    double base = shortfall + (k * (k + 1) + 2) / 4.0;
    for (int i = 1; i <= k; ++i) base -= (factors >> (i - 1) & 1) != 0 ? m - k + i : 0;
    double term = std::popcount(factors) % 2 == 0 ? 1 : -1;
    for (int i = 1; i <= k && base > 0; ++i) term *= base / (1.0 * i * (m - k + i));
    sum += base > 0 ? term : 0;
  }
  return sum;
}

}  // namespace

// The powers leave out a spread of this variance, which a second difference takes back. Ties move a
// sum by a part of the longest run.
SmoothTail tail_of_few(const RankedRuns& runs, const Event& event) {
  const int m = runs.size(event.first);
  const int k = std::min(event.count, m - event.count);
  const double excess = event.sign * (event.sum - event.count * runs.mean(event.first)) / 2;
  const double shortfall = 0.5 * k * (m - k) - excess + (runs.step(event.first) - 2) / 4.0;
  const double deviation = std::sqrt((k * (k + 1) * (2 * k + 1) / 6.0 + 1) / 12);
  const int longest = runs.longest(event.first);
  const double moved = longest == 1 ? 0 : longest * (k == 2 ? 0.8 : 0.4);
  if (longest > std::max(1, m / 10)) return {};
  const double gap = std::max(deviation, moved);
  const std::array shares{share_within(k, m, shortfall - gap), share_within(k, m, shortfall),
                          share_within(k, m, shortfall + gap)};
  const double bend = (shares[0] + shares[2] - 2 * shares[1]) / 2;
  const double p = shares[1] - bend * std::pow(deviation / gap, 2);
  if (!(p > 0)) return {};
  const double error =
      std::abs(bend) + (shares[2] - shares[0]) * moved / (2 * gap) + 2.0 / m / m * shares[1];
  return {std::log(std::min(p, 1.0)), error / p};
}

}  // namespace exactrank::engine::mixture
