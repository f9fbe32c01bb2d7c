#include "engine/tally/step_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

namespace exactrank::engine {
namespace {

/// The normal deviate with this upper tail, to within 0.003: Hastings's rational approximation.
double rough_deviate(double log_p) {
  if (log_p > std::log(0.5))
    return -rough_deviate(std::log(std::clamp(-std::expm1(log_p), 1e-16, 0.4999)));
  const double t = std::sqrt(-2 * log_p);
  return t - (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t));
}

}  // namespace

// Secants on the scale of the deviate, where the tail is nearly straight. On a flat step the stride
// doubles, and if neither has closed the bracket soon, every other probe halves it.
std::int64_t least_rare(std::int64_t common, std::int64_t rare, double deviation, int sides,
                        double log_alpha, const std::function<Probe(std::int64_t)>& probe) {
  constexpr int patient_probes = 8;
  const auto deviate = [sides](double log_p) { return rough_deviate(log_p - std::log(sides)); };
  const double wanted = deviate(log_alpha);
  double aim = wanted * deviation;
  std::optional<std::pair<double, double>> before;
  for (int probes = 0; rare - common > 1; ++probes) {
    const bool halve = (probes > patient_probes && probes % 2 == 0) || !std::isfinite(aim);
    const std::int64_t index = halve ? std::midpoint(common, rare)
                                     : std::llround(std::clamp(aim, static_cast<double>(common + 1),
                                                               static_cast<double>(rare - 1)));
    const Probe found = probe(index);
    (found.rare ? rare : common) = index;
    const auto x = static_cast<double>(index);
    const double z = deviate(found.log_p);
    if (before && z == before->second) {
      aim = x + (found.rare ? -2 : 2) * std::abs(x - before->first);
    } else {
      aim = x + (wanted - z) * (before ? (x - before->first) / (z - before->second) : deviation);
    }
    if (std::isfinite(z)) before = {x, z};
  }
  return rare;
}

std::int64_t end_of_step(std::int64_t from, std::int64_t limit,
                         const std::function<bool(std::int64_t)>& same) {
  const std::int64_t direction = limit < from ? -1 : 1;
  std::int64_t beyond = limit + direction;
  for (std::int64_t stride = 1; from + direction != beyond; stride *= 2) {
    const std::int64_t index = from + direction * std::min(stride, std::abs(beyond - from) / 2);
    (same(index) ? from : beyond) = index;
    stride = std::min(stride, std::abs(beyond - from));
  }
  return from;
}

}  // namespace exactrank::engine
