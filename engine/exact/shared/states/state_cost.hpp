// The cost of a state sweep over a one-way design, from a fitted model of each node's states.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

/// To list a deal, with its weight and its order of the groups, and to set up its transitions.
inline constexpr double deal_operations = 900;

/// A state in a hash table, by its words.
inline constexpr Price table_state_bytes{16, 13};

/// What a transition costs more, where a table of this many states outgrows the cache.
inline double cache_miss_operations(double states) {
  constexpr double states_per_operation = 6000;
  constexpr double worst_miss = 25;
  return std::min(worst_miss, states / states_per_operation);
}

/// A node between two runs, which stands for others like it.
struct SampledNode {
  Counts counts;      ///< dealt so far
  std::size_t run;    ///< the next to deal
  double done;        ///< the share of the values that is dealt
  double in_level;    ///< how many nodes of its level it stands for
  double levels;      ///< and how many levels
  double splits;      ///< of the next run
  double log_tables;  ///< ln of the number of paths to the node, which bounds its states
  double level_nodes;

  /// How many nodes of its level it stands for, once those that differ by a symmetry are merged.
  [[nodiscard]] double orbits(double symmetry) const;
};

/// A fixed sample of a few hundred, level by level.
std::vector<SampledNode> sample_nodes(const Block& block);

using Features = std::array<double, 6>;

/// ln of a node's states is a smooth minimum of two bounds: the lattice that they lie on, and the
/// paths that lead to them. Each is linear in the node's features. `bench/fit_states.py` makes
/// these.
struct StateFit {
  Features lattice;
  Features paths;  ///< added to `log_tables`
  double sharpness;

  [[nodiscard]] double log_states(const Features& features, double log_tables) const;
};

struct StateModel {
  /// Empty for a node that has no states.
  std::function<std::optional<Features>(const SampledNode&)> features;
  const StateFit* fit;
  double symmetry;  ///< how many states one stands for
  double transition_operations;
  double state_bytes;
};

Cost state_sweep_cost(const std::vector<SampledNode>& nodes, const StateModel& model);

}  // namespace exactrank::engine
