// One population's climb, which gives an unbiased estimate of the tail at every threshold on its
// way.
// With Z the normaliser of a rung, the mean of Z/weight over its allocations that reach a
// threshold is unbiased for the tail, but varies wildly unless their heights are typical of that
// rung. So the heights are cut into cells, one about each rung, and each cell is shared evenly by
// the rungs nearest to it. The shares sum to 1, so the whole is still unbiased.
#include "engine/simulation/tempering/batches.hpp"

#include "engine/simulation/tempering/cost.hpp"

namespace exactrank::engine {
namespace {

/// The rungs on either side that share a cell: those within a deviation.
constexpr std::size_t neighbours = 2;

}  // namespace

Batches::Batches(const Ladder& ladder, const Thresholds& thresholds, double tolerance)
    : ladder_(&ladder),
      least_guide_(thresholds.near.front() - 4 * tolerance),
      estimates_(thresholds.size()),
      size_(population_size(*ladder.terrain.modes, ladder.levels.size())) {
  for (const double value : thresholds.near) {
    const std::size_t level = ladder.level_of(value - tolerance);
    tops_.push_back(std::min(level + 1, ladder.levels.size() - 1));
    log_units_.push_back(ladder.levels[level].log_tail);
  }
}

std::vector<Batches::Estimate> Batches::run(std::size_t t, Judge& judge, Random random,
                                            const Context& context) const {
  const std::vector<Ladder::Level>& levels = ladder_->levels;
  const std::size_t top = tops_[t];
  std::vector<double> edges;  // These lie between the cells.
  for (std::size_t l = 0; l < top; ++l) {
    edges.push_back(std::max(l == 0 ? -HUGE_VAL : edges.back(),
                             (levels[l].mean_height + levels[l + 1].mean_height) / 2));
  }
  const double copies = ladder_->terrain.modes->copies(ladder_->terrain.mode);
  std::vector<Estimate> found(estimates_.size());  // Each is first of those that reach no further.
  std::uint64_t all_looks = 0;
  Population population(ladder_->terrain, size_, context);
  population.restart(random, ladder_->heights);
  for (std::size_t l = 0; l <= top; ++l) {
    Rung rung = levels[l];
    rung.leg_moves *= patience_;
    if (l > 0) population.tilt_to(rung.tilt);
    const std::size_t looks = rung.legs * size_;
    all_looks += looks;
    const auto weigh = [&](Estimate& own, double log_unit, double guide, double share) {
      ++own.hits;
      const double height = ladder_->heights.of(guide);
      const std::size_t cell = std::ranges::upper_bound(edges, height) - edges.begin();
      if (cell > l + neighbours || l > cell + neighbours) return;
      const std::size_t sharers = 1 + std::min(cell, neighbours) + std::min(top - cell, neighbours);
      own.sum += std::exp(population.log_normaliser() - rung.tilt.log_weight(height) - log_unit) *
                 copies * share / static_cast<double>(sharers * looks);
    };
    population.move(rung, [&](Chains& chains) {
      const Reals& guides = chains.guides();
      if (*std::max_element(&guides[0], &guides[0] + lane_count) < least_guide_) return;
      LaneStatistic& statistic = chains.look();
      const Reals shares = chains.shares();
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        const std::size_t reached = shares[lane] == 0 ? 0 : judge.reached(statistic, lane);
        if (reached > 0)
          weigh(found[reached - 1], log_units_[reached - 1], guides[lane], shares[lane]);
      }
    });
  }
  for (std::size_t i = found.size() - 1; i > 0; --i) {
    if (found[i].sum > 0)
      found[i - 1].sum += std::exp(std::log(found[i].sum) + log_units_[i] - log_units_[i - 1]);
    found[i - 1].hits += found[i].hits;
  }
  found.resize(std::ranges::upper_bound(tops_, top) - tops_.begin());
  for (Estimate& own : found) own = {1, own.sum, own.sum * own.sum, own.hits, all_looks};
  return found;
}

void Batches::add(const std::vector<Estimate>& batch) {
  for (std::size_t t = 0; t < batch.size(); ++t) {
    Estimate& own = estimates_[t];
    own = {own.count + batch[t].count, own.sum + batch[t].sum, own.squares + batch[t].squares,
           own.hits + batch[t].hits, own.looks + batch[t].looks};
  }
}

void Batches::enlarge() {
  size_ *= 2;
  patience_ = std::min<std::size_t>(2 * patience_, 8);
  std::ranges::fill(estimates_, Estimate());
}

}  // namespace exactrank::engine
