// Where the statistic's log density is concave, a rising β alone moves the population up smoothly.
// Where it is convex, as when a variance in a denominator shrinks, the allocations at some β run
// away upwards, and the heights between are never weighed. The pilot then starts again with a cap
// that stays just ahead of the population. That is slower, at about a rung for each factor of e in
// the tail, but no allocation that has not been seen can gain much more weight than those that
// have.
#include "engine/simulation/tempering/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <vector>

namespace exactrank::engine {
namespace {

// These two gave the least work for a given error over six public data sets, from a grid of 0.1 to
// 1.2 and 0.25 to 4. The minimum is flat, but work rises steeply with fewer moves.
/// The variance of the weights from one rung to the next, over their squared mean.
constexpr double weight_variance = 0.2;
/// A rung's moves would take the height's autocorrelation to e to minus this, if it fell evenly.
constexpr double relaxations = 2;

double mean_of(const std::vector<double>& numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), 0.0) / static_cast<double>(numbers.size());
}

double variance_of(const std::vector<double>& numbers) {
  const double mean = mean_of(numbers);
  double squares = 0;
  for (const double number : numbers) squares += (number - mean) * (number - mean);
  return squares / static_cast<double>(numbers.size());
}

/// Returns the tilt nearest to `wanted`, on the way from `from`, that gives the weights no more
/// than their variance.
Tilt towards(Tilt from, Tilt wanted, const std::vector<double>& heights) {
  std::vector<double> weights(heights.size());
  const double top = std::ranges::max(heights);
  while (true) {
    const auto gain = [&](double height) {
      return wanted.log_weight(height) - from.log_weight(height);
    };
    std::ranges::transform(heights, weights.begin(),
                           [&](double height) { return std::exp(gain(height) - gain(top)); });
    if (variance_of(weights) <= weight_variance * std::pow(mean_of(weights), 2)) return wanted;
    wanted.slope = std::lerp(from.slope, wanted.slope, 0.85);
    if (wanted.cap != from.cap) wanted.cap = std::lerp(from.cap, wanted.cap, 0.85);
  }
}

/// One swap can make an allocation about the square of the places times as rare, and no more.
double log_rarest_swap(const Places& places) {
  return 2 * std::log(static_cast<double>(places.size()));
}

}  // namespace

Pilot::Pilot(const Terrain& terrain, bool capped, Random random, const Context& context)
    : places_(terrain.places),
      random_(random),
      cost_(*terrain.kernel, *terrain.modes),
      population_(terrain, population_size(*terrain.modes, 0), context),
      ladder_{terrain, capped} {
  if (terrain.kernel->traits().quadratic) {
    PilotValues sample;
    population_.restart(random, {});
    population_.move({}, [&sample](Chains& chains) { sample.add(chains.look()); });
    ladder_.heights = {true, mean_of(sample.values()) + terrain.kernel->tolerance() -
                                 2 * std::min(0.0, terrain.kernel->traits().lowest)};
  }
  start();
}

void Pilot::start() {
  ladder_.levels.clear();
  population_.restart(random_.stream(ladder_.capped ? 1 : 0), ladder_.heights);
  record({.reach = places_->longest_block()});
  jumps_ = try_moves(places_->longest_block());
}

// An allocation too rare to be in the population must not gain much weight at once.
Tilt Pilot::next_tilt(double jump) const {
  const std::vector<double>& heights = population_.heights();
  const double top = std::ranges::max(heights);
  Tilt now = population_.tilt();
  if (ladder_.capped && now.slope == 0) now.cap = std::max(top, mean_of(heights) + jump);

  // The cap moves on once the slope holds a third of the population at the last height below it.
  double last = -HUGE_VAL;
  for (const double height : heights) last = height < now.cap ? std::max(last, height) : last;
  const auto is_held = [&](double height) { return now.slope * (last - height) < 0.3; };
  const bool held = 3 * std::ranges::count_if(heights, is_held) >= std::ssize(heights);
  if (now.slope > 0 && held && now.cap < top + jump)
    return towards(now, {now.slope, std::max(top, now.cap + 1.5 / now.slope)}, heights);
  const double room = std::min(jump, now.cap - std::ranges::min(heights));
  return towards(now, {now.slope + 2 / room, now.cap}, heights);
}

void Pilot::step() {
  const std::vector<double> before = population_.heights();
  const double spread = std::sqrt(variance_of(before));
  const double least = 1e-9 * (1 + std::abs(ladder_.levels.back().mean_height));
  // A move that changes the height can be rare, where few values differ from the rest.
  const std::size_t last_trials = std::clamp<std::size_t>(places_->size() / 4, 8, 250);
  for (std::size_t trial = 0; std::max(jumps_.largest, spread) <= least; ++trial) {
    ladder_.complete = trial == last_trials;
    if (ladder_.complete) return;
    jumps_ = try_moves(places_->longest_block());
  }
  Rung rung{.tilt = next_tilt(std::max(jumps_.largest, spread))};
  population_.tilt_to(rung.tilt);
  rung.reach = best_reach(ladder_.levels.back().reach);

  // The height's autocorrelation falls by mean_square/(2·variance) with each move.
  const auto size = static_cast<double>(places_->size());
  const double moves = std::clamp(2 * relaxations * spread * spread / (jumps_.mean_square + 1e-300),
                                  size / 4, 16 * size);
  rung.legs = cost_.legs(moves);
  rung.leg_moves = static_cast<std::size_t>(moves) / rung.legs + 1;
  record(rung);

  // A rung should raise the heights by about half their spread, or by one swap.
  const std::vector<double>& after = population_.heights();
  const auto ran_away = [&](double rise, double spreads) {
    return rise > spreads * spread && rung.tilt.slope * rise > log_rarest_swap(*places_);
  };
  if (!ladder_.capped && (ran_away(std::ranges::max(after) - std::ranges::max(before), 3.5) ||
                          ran_away(mean_of(after) - mean_of(before), 1.5))) {
    ladder_.capped = true;
    start();
  }
}

Population::Jumps Pilot::try_moves(double reach) {
  const std::size_t moves = std::max<std::size_t>(128, places_->size() / 2);
  ladder_.operations += lane_count * cost_.rung(static_cast<double>(moves));
  return population_.try_moves(reach, moves);
}

// Of the last reach and one on either side, this takes the one whose moves change the height most.
double Pilot::best_reach(double last) {
  double best = last;
  double largest = 0;
  jumps_ = {-1, 0};
  for (const double factor : {1.0, 0.6, 1.6}) {
    const double reach = std::clamp(last * factor, 1.0, places_->longest_block());
    if (factor != 1 && reach == last) continue;
    const Population::Jumps own = try_moves(reach);
    largest = std::max(largest, own.largest);
    if (own.mean_square <= jumps_.mean_square) continue;
    jumps_ = own;
    best = reach;
  }
  jumps_.largest = largest;
  return best;
}

void Pilot::record(const Rung& rung) {
  Ladder::Level level{rung};
  std::vector<double> guides;
  population_.move(rung, [&, looks = std::size_t{0}](Chains& chains) mutable {
    if (++looks % rung.legs != 0) return;
    level.sample.add(chains.look());
    for (std::size_t lane = 0; lane < lane_count; ++lane) guides.push_back(chains.guides()[lane]);
  });
  const std::vector<double>& heights = population_.heights();
  const auto size = static_cast<double>(heights.size());
  for (const double height : heights) level.mean_height += std::min(height, rung.tilt.cap) / size;
  std::vector<double> sorted = guides;
  std::ranges::sort(sorted);
  level.median = sorted[sorted.size() / 2];
  const double usual = rung.tilt.log_weight(level.mean_height);
  double sum = 0;
  for (std::size_t i = 0; i < guides.size(); ++i)
    sum += guides[i] < level.median ? 0 : std::exp(usual - rung.tilt.log_weight(heights[i]));
  level.log_tail = population_.log_normaliser() - usual +
                   std::log(ladder_.terrain.modes->copies(ladder_.terrain.mode) * sum / size);
  const double operations = cost_.rung(static_cast<double>(rung.moves()));
  level.operations = operations + (ladder_.levels.empty() ? 0 : ladder_.levels.back().operations);
  ladder_.levels.push_back(std::move(level));
  ladder_.operations += size * operations;
}

}  // namespace exactrank::engine
