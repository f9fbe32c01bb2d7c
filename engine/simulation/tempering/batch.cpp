// One population's climb, which gives an unbiased estimate of the tail at every threshold on its
// way.
// With Z the normaliser of a rung, the mean of Z·e^(−βh) over its allocations that reach a
// threshold is unbiased for the tail, but varies wildly unless their heights are typical of that
// rung. So the heights are cut into cells, one about each rung, and each cell is shared evenly by
// the rungs nearest to it. The shares sum to 1, so the whole is still unbiased.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/simulation/tempering/ladder.hpp"

namespace exactrank::engine {
namespace {

/// The rungs on either side that share a cell: those within a deviation.
constexpr std::size_t neighbours = 2;

}  // namespace

Targets::Targets(const Kernel& kernel, std::vector<Value> values, const Ladder& ladder)
    : Thresholds(kernel, std::move(values)) {
  for (const double value : near) {
    levels.push_back(ladder.level_of(value - kernel.tolerance()));
    log_units.push_back(ladder.levels[levels.back()].log_tail);
  }
}

BatchEstimate BatchRunner::run(std::size_t top, std::size_t patience, Random random) {
  const std::vector<Ladder::Level>& levels = ladder_->levels;
  const std::vector<double>& log_units = targets_->log_units;
  std::vector<double> edges;  // between the cells
  for (std::size_t l = 0; l < top; ++l) {
    edges.push_back(std::max(l == 0 ? -HUGE_VAL : edges.back(),
                             (levels[l].mean_height + levels[l + 1].mean_height) / 2));
  }

  BatchEstimate estimate{std::vector<double>(log_units.size()),
                         std::vector<std::uint64_t>(log_units.size())};
  population_.restart(random, ladder_->heights);
  for (std::size_t l = 0; l <= top; ++l) {
    Rung rung = levels[l];
    rung.leg_moves *= patience;
    if (l > 0) population_.tilt_to(rung.tilt);
    const std::size_t looks = rung.legs * population_.heights().size();
    estimate.looks += looks;
    const auto look = [&](Chains& chains, std::size_t lane) {
      const std::size_t reached = judge_.reached(chains, lane);
      if (reached == 0) return;
      ++estimate.hits[reached - 1];
      const double height = ladder_->heights.of(chains.values()[lane]);
      const std::size_t cell = std::ranges::upper_bound(edges, height) - edges.begin();
      if (cell > l + neighbours || l > cell + neighbours) return;
      const std::size_t sharers = 1 + std::min(cell, neighbours) + std::min(top - cell, neighbours);
      estimate.tails[reached - 1] +=
          std::exp(population_.log_normaliser() - rung.tilt * height - log_units[reached - 1]) /
          static_cast<double>(sharers * looks);
    };
    population_.move(rung, [&look](Chains& chains) {
      for (std::size_t lane = 0; lane < lane_count; ++lane) look(chains, lane);
    });
  }
  for (std::size_t t = log_units.size() - 1; t > 0; --t) {
    if (estimate.tails[t] > 0)
      estimate.tails[t - 1] +=
          std::exp(std::log(estimate.tails[t]) + log_units[t] - log_units[t - 1]);
    estimate.hits[t - 1] += estimate.hits[t];
  }
  return estimate;
}

}  // namespace exactrank::engine
