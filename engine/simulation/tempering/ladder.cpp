#include "engine/simulation/tempering/ladder.hpp"

#include <algorithm>
#include <memory>

#include "engine/arithmetic/numbers.hpp"
#include "engine/simulation/tempering/cost.hpp"
#include "engine/simulation/tempering/pilot.hpp"

namespace exactrank::engine {
namespace {

/// Returns the operations of the pilots so far, and of the fewest batches that could follow them.
double committed_operations(const std::vector<Ladder*>& ladders) {
  double sum = 0;
  for (const Ladder* ladder : ladders) {
    const std::size_t size = population_size(*ladder->terrain.modes, ladder->levels.size());
    const double each = ladder->levels.back().operations;
    sum += ladder->operations + static_cast<double>(least_batches * size) * each;
    sum += least_allocations * each / static_cast<double>(ladders.size());
  }
  return sum;
}

/// Returns the modes that should take the next step. Those with the largest tails go first, so that
/// the others can stop once they are known to be negligible.
std::vector<std::size_t> next_to_climb(const std::vector<Ladder*>& ladders, const Summit& summit) {
  constexpr double abreast = 3;  // The tails of those that climb together differ by e to this.
  const double value = summit.value - ladders.front()->terrain.kernel->tolerance();
  std::vector<double> found;
  found.reserve(ladders.size());
  for (const Ladder* ladder : ladders) found.push_back(ladder->log_tail(value));
  const double enough = log_sum(found) + std::log(summit.negligible);
  std::vector<std::size_t> open;
  double largest = -HUGE_VAL;
  for (const Ladder* ladder : ladders) {
    const double log_tail = ladder->levels.back().log_tail;
    const bool arrived = ladder->reaches(value) || ladder->log_beyond() <= enough;
    if (ladder->complete || (arrived && log_tail <= summit.log_tail)) continue;
    open.push_back(ladder->terrain.mode);
    largest = std::max(largest, log_tail);
  }
  std::erase_if(open, [&](std::size_t mode) {
    return ladders[mode]->levels.back().log_tail < largest - abreast;
  });
  return open;
}

}  // namespace

std::size_t Ladder::level_of(double x) const {
  return std::find_if(levels.begin(), levels.end() - 1,
                      [x](const Level& level) { return level.median >= x; }) -
         levels.begin();
}

// A pilot's estimate is unbiased, and its logarithm has a deviation of about 0.5.
double Ladder::log_beyond() const {
  return complete ? -HUGE_VAL : levels.back().log_tail + std::log(10);
}

double pilot_log_tail(const std::vector<Ladder>& ladders, double x) {
  std::vector<double> logs;
  logs.reserve(ladders.size());
  for (const Ladder& ladder : ladders) logs.push_back(ladder.log_tail(x));
  return log_sum(logs);
}

Ladder climb_with_caps(const Ladder& old, double most_operations, Random random,
                       const Context& context) {
  Pilot pilot(old.terrain, true, random, context);
  const Ladder& ladder = pilot.ladder();
  const double summit = old.complete ? HUGE_VAL : old.levels.back().median;
  while (!ladder.reaches(summit - old.terrain.kernel->tolerance()) && !ladder.complete &&
         ladder.operations < most_operations)
    pilot.step();
  return std::move(pilot.ladder());
}

std::vector<Ladder> climb(const Kernel& kernel, const Places& places, const Modes& modes,
                          const Summit& summit, Random random, const Context& context) {
  std::vector<std::unique_ptr<Pilot>> pilots(modes.size());
  std::vector<Ladder*> growing(modes.size());
  parallel_each(modes.size(), [&](std::size_t mode) {
    pilots[mode] = std::make_unique<Pilot>(Terrain{&kernel, &places, &modes, mode}, false,
                                           random.stream(mode), context);
    growing[mode] = &pilots[mode]->ladder();
  });
  while (committed_operations(growing) < summit.most_operations) {
    const std::vector<std::size_t> next = next_to_climb(growing, summit);
    if (next.empty()) break;
    parallel_each(next.size(), [&](std::size_t i) { pilots[next[i]]->step(); });
  }
  std::vector<Ladder> ladders;
  ladders.reserve(growing.size());
  for (Ladder* ladder : growing) ladders.push_back(std::move(*ladder));
  return ladders;
}

}  // namespace exactrank::engine
