#include "engine/exact/shared/states/state_cost.hpp"

#include <cmath>
#include <numeric>
#include <span>

#include "engine/model/approximate_counts.hpp"

namespace exactrank::engine {
namespace {

// Planning then takes a few milliseconds, and the sample's error is small beside the fit's.
constexpr std::size_t sampled_levels = 24;
constexpr double nodes_per_level = 32;

/// Visits about `budget` of the vectors that go on from `counts[j]` to sum to `left`, evenly spaced
/// in each count, with the number that each stands for.
void sample_level(const Counts& sizes, Counts& counts, std::size_t j, int left, double budget,
                  double weight, const std::function<void(double)>& visit) {
  if (j == sizes.size()) return visit(weight);
  const int room_after = std::reduce(sizes.begin() + static_cast<int>(j) + 1, sizes.end());
  const int low = std::max(0, left - room_after);
  const double choices = std::min(left, sizes[j]) - low + 1;
  const auto free = static_cast<double>(std::max<std::size_t>(1, sizes.size() - j - 1));
  const double taken = std::clamp(std::round(std::pow(budget, 1 / free)), 1.0, choices);
  for (int i = 0; i < taken; ++i) {
    // A lone choice follows the group's share of what is left, where most vectors lie.
    counts[j] = taken == 1
                    ? std::clamp(static_cast<int>(std::lround(1.0 * left * sizes[j] /
                                                              std::max(1, sizes[j] + room_after))),
                                 low, std::min(left, sizes[j]))
                    : low + static_cast<int>((i + 0.5) * choices / taken);
    sample_level(sizes, counts, j + 1, left - counts[j], budget / taken, weight * choices / taken,
                 visit);
  }
}

}  // namespace

std::vector<SampledNode> sample_nodes(const Block& block) {
  const Counts runs = block.run_lengths();
  Counts remaining(block.sizes.size());
  Counts counts(block.sizes.size());
  std::vector<SampledNode> nodes;
  for (std::size_t stratum = 0; stratum < std::min(sampled_levels, runs.size()); ++stratum) {
    const std::size_t strata = std::min(sampled_levels, runs.size());
    const std::size_t begin = stratum * runs.size() / strata;
    const std::size_t end = (stratum + 1) * runs.size() / strata;
    const std::size_t run = (begin + end) / 2;
    const Counts dealt(runs.begin(), runs.begin() + static_cast<int>(run));
    const int level = std::reduce(dealt.begin(), dealt.end());
    const std::size_t first = nodes.size();
    const double level_nodes = split_count(level, block.sizes);
    double weights = 0;
    sample_level(block.sizes, counts, 0, level, nodes_per_level, 1, [&](double weight) {
      std::ranges::transform(block.sizes, counts, remaining.begin(), std::minus());
      double splits = 0;
      for (std::size_t next = begin; next < end; ++next)
        splits += split_count(runs[next], remaining);
      const auto levels = static_cast<double>(end - begin);
      nodes.push_back({counts, run, 1.0 * level / block.size(), weight, levels, splits / levels,
                       log_table_count(counts, dealt), level_nodes});
      weights += weight;
    });
    for (SampledNode& node : std::span(nodes).subspan(first))
      node.in_level *= level_nodes / weights;
  }
  return nodes;
}

// In a small level many nodes are fixed by some symmetry. The power 0.6 gives the number of orbits
// in the middle level to within a fifth, for three groups of 10, four of 10 and six of 5.
double SampledNode::orbits(double symmetry) const {
  return in_level * std::min(1.0, 1 / symmetry + std::pow(level_nodes, -0.6));
}

// Two bounds that are close together leave fewer states than either alone.
double StateFit::log_states(const Features& features, double log_tables) const {
  const double a = std::inner_product(features.begin(), features.end(), lattice.begin(), 0.0);
  const double b = std::inner_product(features.begin(), features.end(), paths.begin(), log_tables);
  return std::clamp(std::min(a, b) - std::log1p(std::exp(-sharpness * std::abs(a - b))) / sharpness,
                    0.0, log_tables);
}

Cost state_sweep_cost(const std::vector<SampledNode>& nodes, const StateModel& model) {
  constexpr double set_up = 1e5;
  constexpr double deal_bytes = 300;
  Cost cost{.serial = set_up, .spreads = true};
  double level_bytes = 0;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const SampledNode& node = nodes[i];
    if (i > 0 && node.run != nodes[i - 1].run) level_bytes = 0;
    const std::optional<Features> features = model.features(node);
    if (!features) continue;
    const double states = capped_exp(model.fit->log_states(*features, node.log_tables));
    const double orbits = node.orbits(model.symmetry);
    const double held = std::max(orbits, node.in_level * states / model.symmetry);
    const double cache_misses = cache_miss_operations(states);
    const double deals = node.levels * node.splits;
    cost.parallel += deals * (held * (model.transition_operations + cache_misses) +
                              orbits * deal_operations / 3);
    cost.serial += deals * orbits * deal_operations * 2 / 3;
    level_bytes += held * model.state_bytes + deal_bytes * orbits * node.splits;
    cost.bytes = std::max(cost.bytes, level_bytes);
  }
  return cost;
}

}  // namespace exactrank::engine
