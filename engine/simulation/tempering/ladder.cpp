#include "engine/simulation/tempering/ladder.hpp"

#include <algorithm>
#include <memory>
#include <numeric>

#include "engine/simulation/tempering/cost.hpp"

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

/// The rise in β, up to `most`, that gives the weights their variance.
double rise_for(const std::vector<double>& heights, double most) {
  const double top = std::ranges::max(heights);
  std::vector<double> weights(heights.size());
  const auto too_steep = [&](double rise) {
    std::ranges::transform(heights, weights.begin(),
                           [&](double height) { return std::exp(rise * (height - top)); });
    return variance_of(weights) > weight_variance * std::pow(mean_of(weights), 2);
  };
  double rise = std::min(most, 2 / std::sqrt(variance_of(heights)));
  while (too_steep(rise)) rise *= 0.85;
  return rise;
}

class Pilot {
 public:
  Pilot(const Terrain& terrain, Random random, const Context& context)
      : places_(terrain.places),
        cost_(*terrain.kernel, *terrain.modes),
        population_(terrain, population_size(*terrain.modes, 0), context),
        ladder_{terrain} {
    if (terrain.kernel->traits().quadratic) {
      PilotValues sample;
      population_.restart(random, {});
      population_.move({}, [&sample](Chains& chains) { sample.add(chains.look()); });
      ladder_.heights = {true, mean_of(sample.values()) + terrain.kernel->tolerance()};
    }
    population_.restart(random.stream(0), ladder_.heights);
    record({.reach = places_->longest_block()});
    jumps_ = try_moves(places_->longest_block());
  }

  Ladder& ladder() { return ladder_; }

  /// Adds a rung, or finds that the allocations no longer differ or move.
  void step() {
    const double spread = std::sqrt(variance_of(population_.heights()));
    const double least = 1e-9 * (1 + std::abs(ladder_.levels.back().mean_height));
    // A move that changes the height can be rare, where few values differ from the rest.
    for (int trial = 0; std::max(jumps_.largest, spread) <= least; ++trial) {
      if ((ladder_.complete = trial == last_trials)) return;
      jumps_ = try_moves(places_->longest_block());
    }
    // An allocation too rare to be in the population must not gain much weight at once.
    const double jump = std::max(jumps_.largest, spread);
    Rung rung{.tilt = population_.tilt() + rise_for(population_.heights(), 2 / jump)};
    population_.tilt_to(rung.tilt);
    rung.reach = best_reach(ladder_.levels.back().reach);

    // The height's autocorrelation falls by mean_square/(2·variance) with each move.
    const auto size = static_cast<double>(places_->size());
    const double moves = std::clamp(
        2 * relaxations * spread * spread / (jumps_.mean_square + 1e-300), size / 4, 16 * size);
    rung.legs = cost_.legs(moves);
    rung.leg_moves = static_cast<std::size_t>(moves) / rung.legs + 1;
    record(rung);
  }

 private:
  static constexpr int last_trials = 8;

  Population::Jumps try_moves(double reach) {
    const std::size_t moves = std::max<std::size_t>(128, places_->size() / 2);
    ladder_.operations += lane_count * cost_.rung(static_cast<double>(moves));
    return population_.try_moves(reach, moves);
  }

  /// Of the last reach and one on either side, that whose moves change the height most.
  double best_reach(double last) {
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

  void record(const Rung& rung) {
    Ladder::Level level{rung};
    std::vector<double> guides;
    population_.move(rung, [&, looks = std::size_t{0}](Chains& chains) mutable {
      if (++looks % rung.legs != 0) return;
      level.sample.add(chains.look());
      for (std::size_t lane = 0; lane < lane_count; ++lane) guides.push_back(chains.guides()[lane]);
    });
    const std::vector<double>& heights = population_.heights();
    const auto size = static_cast<double>(heights.size());
    level.mean_height = mean_of(heights);
    std::vector<double> sorted = guides;
    std::ranges::sort(sorted);
    level.median = sorted[sorted.size() / 2];
    double sum = 0;
    for (std::size_t i = 0; i < guides.size(); ++i)
      sum += guides[i] < level.median ? 0 : std::exp(-rung.tilt * (heights[i] - level.mean_height));
    level.log_tail = population_.log_normaliser() - rung.tilt * level.mean_height +
                     std::log(ladder_.terrain.modes->copies(ladder_.terrain.mode) * sum / size);
    const double operations = cost_.rung(static_cast<double>(rung.moves()));
    level.operations = operations + (ladder_.levels.empty() ? 0 : ladder_.levels.back().operations);
    ladder_.levels.push_back(std::move(level));
    ladder_.operations += size * operations;
  }

  const Places* places_;
  ClimbingCost cost_;
  Population population_;
  Population::Jumps jumps_{};
  Ladder ladder_;
};

/// Returns the operations of the pilots so far, and of the fewest batches that could follow them.
double committed_operations(const std::vector<Ladder*>& ladders) {
  double sum = 0;
  double dearest = 0;
  for (const Ladder* ladder : ladders) {
    const std::size_t size = population_size(*ladder->terrain.modes, ladder->levels.size());
    const double each = ladder->levels.back().operations;
    sum += ladder->operations + static_cast<double>(least_batches * size) * each;
    dearest = std::max(dearest, each);
  }
  return sum + least_allocations * dearest;
}

/// Returns the modes that should take the next step. Those with the largest tails go first, so that
/// the others can stop once they are known to be negligible.
std::vector<std::size_t> next_to_climb(const std::vector<Ladder*>& ladders, const Summit& summit) {
  constexpr double abreast = 3;  // The tails of those that climb together differ by e to this.
  const double value = summit.value - ladders.front()->terrain.kernel->tolerance();
  std::vector<double> found;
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

double log_sum(const std::vector<double>& logs) {
  const double largest = std::ranges::max(logs);
  if (std::isinf(largest)) return largest;
  double sum = 0;
  for (const double own : logs) sum += std::exp(own - largest);
  return largest + std::log(sum);
}

double pilot_log_tail(const std::vector<Ladder>& ladders, double x) {
  std::vector<double> logs;
  for (const Ladder& ladder : ladders) logs.push_back(ladder.log_tail(x));
  return log_sum(logs);
}

std::vector<Ladder> climb(const Kernel& kernel, const Places& places, const Modes& modes,
                          const Summit& summit, Random random, const Context& context) {
  std::vector<std::unique_ptr<Pilot>> pilots(modes.size());
  std::vector<Ladder*> growing(modes.size());
  parallel_each(modes.size(), [&](std::size_t mode) {
    pilots[mode] = std::make_unique<Pilot>(Terrain{&kernel, &places, &modes, mode},
                                           random.stream(mode), context);
    growing[mode] = &pilots[mode]->ladder();
  });
  while (committed_operations(growing) < summit.most_operations) {
    const std::vector<std::size_t> next = next_to_climb(growing, summit);
    if (next.empty()) break;
    parallel_each(next.size(), [&](std::size_t i) { pilots[next[i]]->step(); });
  }
  std::vector<Ladder> ladders;
  for (Ladder* ladder : growing) ladders.push_back(std::move(*ladder));
  return ladders;
}

}  // namespace exactrank::engine
