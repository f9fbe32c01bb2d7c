// Each round lists the points of a thin shell about the latest estimate, with their chances. If the
// crossing is not among them, the estimate is corrected and the shell made thicker.
#include "engine/numerical/sum_spectrum/crossings.hpp"

#include <boost/math/special_functions/erf.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "engine/arithmetic/numbers.hpp"
#include "engine/numerical/shared/search.hpp"

namespace exactrank::engine::spectrum {
namespace {

/// A first shell has so many points, and one more for so many operations of a walk. Listing them
/// then takes about a tenth as long as the walk, and a second walk is seldom needed.
constexpr double least_shell_points = 600;
constexpr double operations_per_point = 8000;

/// Moves a radius with this tail to about the one whose tail is alpha, as the large-sample law
/// would.
double corrected(const Acceptance& region, double radius, double tail, double alpha) {
  const double step = region.radius_for(alpha) - region.radius_for(std::max(tail, alpha / 100));
  return std::max(radius + step, radius / 2);
}

void start(Crossing& crossing, const Inside& inside, const Acceptance& region, std::size_t axes) {
  constexpr int smooth_steps = 6;
  const bool at_level = crossing.threshold == nullptr;
  crossing.centre =
      at_level ? region.radius_for(crossing.alpha) : region.radius_of(*crossing.threshold);
  for (int step = 0; at_level && step < smooth_steps && crossing.centre <= inside.reach(); ++step) {
    const std::optional<RoughTail> tail = inside.smooth_tail(crossing.centre);
    if (!tail || tail->error > 0.1 * tail->p) break;
    crossing.centre = corrected(region, crossing.centre, tail->p + inside.error(), crossing.alpha);
  }
  crossing.centre = std::max(crossing.centre, 1e-3 / region.deviations());
  const double points =
      least_shell_points + inside.operations(crossing.centre) / operations_per_point;
  crossing.width = std::clamp(
      points / 2 / static_cast<double>(axes) / region.volume(crossing.centre, axes), 1e-9, 0.2);
}

// The value is rounded up to six decimals, and is safe.
std::optional<NumericalAnswer::Point> smooth_crossing(const Crossing& crossing,
                                                      const Inside& inside,
                                                      const Accuracy& accuracy) {
  if (crossing.threshold != nullptr) return NumericalAnswer::Point{};
  const auto tail_at = [&](const Value& value) {
    const std::optional<RoughTail> tail = inside.smooth_tail(std::sqrt(value.to_double()));
    return tail ? bounded(*tail) : BoundedTail{-HUGE_VAL, HUGE_VAL};
  };
  if (crossing.centre >= inside.reach()) return {};
  const double deviation =
      crossing.centre / (std::numbers::sqrt2 * boost::math::erfc_inv(crossing.alpha));
  NumericalAnswer::Point found =
      safe_decimal({0, inside.reach(), deviation, 2}, 6, binary_rational(crossing.alpha), tail_at);
  found.cautious = true;
  const bool settled = found.tail.relative_error <= accuracy.limit &&
                       found.tail.log_p + found.tail.relative_error <= std::log(crossing.alpha);
  return settled ? std::optional(found) : std::nullopt;
}

/// The levels of one value, or of values too close for a double to order.
struct Rung {
  std::vector<const Inside::Level*> levels;  ///< Only the attained ones are here.
  double near;
  double tail;
};

/// Returns the attained rungs in ascending order, and sets the tail beyond them all.
std::vector<Rung> rungs_of(const Inside::Shell& shell, const Kernel& kernel, double& tail) {
  std::vector<std::pair<double, const Inside::Level*>> sorted;
  for (const Inside::Level& level : shell.levels)
    kernel.approximate(level.key.data(), 1, &sorted.emplace_back(0, &level).first);
  std::ranges::sort(sorted);
  std::vector<Rung> rungs;
  tail = shell.tail;
  for (const auto& [near, level] : sorted) {
    if (rungs.empty() || near > rungs.back().near * (1 + 1e-13)) rungs.push_back({{}, near, tail});
    if (level->attained) rungs.back().levels.push_back(level);
    tail -= level->chance;
  }
  std::erase_if(rungs, [](const Rung& rung) { return rung.levels.empty(); });
  return rungs;
}

std::pair<Value, Value> values_of(const Rung& rung, const Kernel& kernel) {
  std::vector<Value> values;
  for (const Inside::Level* level : rung.levels) values.push_back(kernel.value(level->key.data()));
  return {std::ranges::min(values), std::ranges::max(values)};
}

void advance(Crossing& crossing, const Inside::Shell& shell, double error, const Kernel& kernel,
             const Acceptance& region) {
  double beyond = 0;
  const std::vector<Rung> rungs = rungs_of(shell, kernel, beyond);
  const auto first = std::ranges::partition_point(rungs, [&](const Rung& rung) {
    return crossing.threshold != nullptr ? values_of(rung, kernel).second < *crossing.threshold
                                         : rung.tail + error > crossing.alpha;
  });
  const bool at_top = shell.outer > region.radius_of(kernel.traits().highest);
  if ((first != rungs.begin() || shell.inner == 0) && (first != rungs.end() || at_top)) {
    NumericalAnswer::Point& point = crossing.found.emplace();
    if (first != rungs.end()) {
      point.tail = bounded({first->tail, error});
      point.value = values_of(*first, kernel).first;
    }
    if (first == rungs.begin()) return;
    point.below = values_of(first[-1], kernel).second;
    point.below_tail = bounded({first[-1].tail, error});
    point.cautious = first[-1].tail - error <= crossing.alpha;
    return;
  }
  crossing.width *= 4;
  if (crossing.threshold != nullptr) return;
  if (shell.tail + error <= crossing.alpha)
    crossing.centre = corrected(region, shell.inner, shell.tail + error, crossing.alpha);
  if (beyond + error > crossing.alpha)
    crossing.centre = corrected(region, shell.outer, beyond + error, crossing.alpha);
}

}  // namespace

double find_crossings(std::span<Crossing> crossings, std::span<Inside::Shell> others,
                      const Inside& inside, const Kernel& kernel, const Acceptance& region,
                      const Accuracy& accuracy) {
  const double top = 1.001 * region.radius_of(kernel.traits().highest);
  for (Crossing& crossing : crossings) {
    if (crossing.found || crossing.width > 0) continue;
    start(crossing, inside, region, kernel.layout().groups() - 1);
    if (inside.operations(inside.reach()) > accuracy.easy_walk &&
        inside.smooth_tail(crossing.centre) && !kernel.traits().saturation)
      crossing.found = smooth_crossing(crossing, inside, accuracy);
  }
  for (;;) {
    std::vector<Crossing*> open;
    std::vector<Inside::Shell> shells;
    double needed = 0;
    for (Crossing& crossing : crossings) {
      if (crossing.found) continue;
      const double outer = std::min(top, crossing.centre * (1 + crossing.width));
      if (outer > inside.reach()) {
        needed = std::max(needed, outer);
        continue;
      }
      open.push_back(&crossing);
      shells.push_back({std::min(top, crossing.centre) * std::max(0.0, 1 - crossing.width), outer});
    }
    shells.insert(shells.end(), others.begin(), others.end());
    if (shells.empty()) return needed;
    inside.measure(shells);
    std::ranges::copy(std::span(shells).subspan(open.size()), others.begin());
    others = {};
    for (std::size_t i = 0; i < open.size(); ++i)
      advance(*open[i], shells[i], inside.error(), kernel, region);
  }
}

}  // namespace exactrank::engine::spectrum
