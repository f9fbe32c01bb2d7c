#include "engine/simulation/tempering/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/simulation/tempering/tempering.hpp"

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
  Pilot(const Kernel& kernel, const Places& places, Random random, const Context& context)
      : kernel_(&kernel), places_(&places), population_(kernel, places, batch_size, context) {
    population_.restart(random, {});
    population_.move({}, [](Chains& /*chains*/) {});
    if (kernel.traits().quadratic)
      ladder_.heights = {true, mean_of(population_.heights()) + kernel.tolerance()};
    population_.restart(random.stream(0), ladder_.heights);
    record({.reach = places.longest_block()});
    jumps_ = population_.try_moves(places.longest_block(), trial_moves());
  }

  [[nodiscard]] const Ladder& ladder() const { return ladder_; }

  /// False if the allocations no longer differ or move.
  bool step() {
    // An allocation too rare to be in the population must not gain much weight at once.
    const double spread = std::sqrt(variance_of(population_.heights()));
    const double jump = std::max(jumps_.largest, spread);
    if (jump <= 1e-9 * (1 + std::abs(ladder_.levels.back().mean_height))) return false;
    Rung rung{.tilt = population_.tilt() + rise_for(population_.heights(), 2 / jump)};
    population_.tilt_to(rung.tilt);
    rung.reach = best_reach(ladder_.levels.back().reach);

    // The height's autocorrelation falls by mean_square/(2·variance) with each move.
    const auto size = static_cast<double>(places_->size());
    const double moves = std::clamp(
        2 * relaxations * spread * spread / (jumps_.mean_square + 1e-300), size / 4, 16 * size);
    rung.legs = legs_for(moves);
    rung.leg_moves = static_cast<std::size_t>(moves) / rung.legs + 1;
    record(rung);
    return true;
  }

 private:
  [[nodiscard]] std::size_t trial_moves() const {
    return std::max<std::size_t>(128, places_->size() / 2);
  }

  /// Of the last reach and one on either side, that whose moves change the height most.
  double best_reach(double last) {
    double best = last;
    double largest = 0;
    jumps_ = {-1, 0};
    for (const double factor : {1.0, 0.6, 1.6}) {
      const double reach = std::clamp(last * factor, 1.0, places_->longest_block());
      if (factor != 1 && reach == last) continue;
      const Population::Jumps own = population_.try_moves(reach, trial_moves());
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
    population_.move(rung, [&, looks = std::size_t{0}](Chains& chains) mutable {
      if (++looks % rung.legs == 0) level.sample.add(chains);
    });
    const std::vector<double>& values = level.sample.values();
    const std::vector<double>& heights = population_.heights();
    level.mean_height = mean_of(heights);
    level.log_normaliser = population_.log_normaliser();
    std::vector<double> sorted = values;
    std::ranges::sort(sorted);
    level.median = sorted[sorted.size() / 2];
    double sum = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      sum += values[i] < level.median ? 0 : std::exp(-rung.tilt * (heights[i] - level.mean_height));
    level.log_tail = level.log_normaliser - rung.tilt * level.mean_height +
                     std::log(sum / static_cast<double>(values.size()));
    ladder_.levels.push_back(std::move(level));
    ladder_.operations +=
        2 * batch_size * rung_operations(*kernel_, static_cast<double>(rung.moves()));
  }

  const Kernel* kernel_;
  const Places* places_;
  Population population_;
  Population::Jumps jumps_{};
  Ladder ladder_;
};

}  // namespace

std::size_t Ladder::level_of(double x) const {
  return std::find_if(levels.begin(), levels.end() - 1,
                      [x](const Level& level) { return level.median >= x; }) -
         levels.begin();
}

Ladder climb(const Kernel& kernel, const Places& places, const Summit& summit, Random random,
             const Context& context) {
  Pilot pilot(kernel, places, random, context);
  const auto is_high_enough = [&](const Ladder::Level& level) {
    return level.median >= summit.value - kernel.tolerance() && level.log_tail <= summit.log_tail;
  };
  while (!is_high_enough(pilot.ladder().levels.back()) &&
         pilot.ladder().operations < summit.most_operations && pilot.step()) {
  }
  return pilot.ladder();
}

}  // namespace exactrank::engine
