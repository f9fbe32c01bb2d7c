// The map of a one-way sweep: which sorted count vectors each level needs.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

Counts sorted_sizes(const Job& job);

/// The nodes after some number of ranks are dealt.
struct Level {
  struct Node {
    Counts counts;  ///< ascending
    /// For each position, the node of the level below that has one less there; −1 if it has none.
    std::vector<int> sources{};
    std::vector<std::size_t> jobs{};  ///< that end here
  };
  std::vector<Node> nodes;
};

/// All that lie on a path to one of the jobs' designs.
std::vector<Level> plan_levels(Jobs jobs);

/// The relative cost of each node of each level.
std::vector<std::vector<double>> node_loads(const std::vector<Level>& levels, const Layout& layout);

}  // namespace exactrank::engine
