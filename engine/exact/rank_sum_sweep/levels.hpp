// The map of a one-way sweep: the nodes that each level needs, and which process holds each.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "engine/exact/algorithm.hpp"
#include "engine/runtime/sweep.hpp"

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

/// The owner of each node of a level, as checkpoints of format 1 imply it.
std::vector<int> format_1_owners(const Level& level, const Block& block, int processes);

class LevelSharing {
 public:
  /// Gives each process consecutive nodes with about equal sums of `loads`.
  LevelSharing(const std::vector<Level>& levels, const std::vector<std::vector<double>>& loads,
               Communicator communicator);

  [[nodiscard]] bool owns(std::size_t level, std::size_t node) const {
    return places_[level][node].owner == communicator_.rank();
  }
  /// Whether this process computes or receives the node.
  [[nodiscard]] bool holds(std::size_t level, std::size_t node) const;

  using Fill = std::function<void(const std::vector<std::size_t>& nodes, double share)>;
  /// Has `fill` compute this process's nodes, and leaves in `words` all that it holds. The words of
  /// the level before may be overwritten after that.
  void compute(std::size_t level, const Fill& fill,
               const std::function<std::span<Word>(std::size_t node)>& words);

  /// What a process holds of a level follows from the owners of it and the next, so those are
  /// saved.
  void save(std::size_t level, Writer& out) const;
  void load(SavedState& saved, const Block& block);

 private:
  struct Place {
    int owner = 0;
    std::vector<int> readers{};  ///< the other processes that need it for the next level
  };

  void assign(std::size_t level, const std::vector<int>& owners);
  void find_readers();

  const std::vector<Level>* levels_;
  Communicator communicator_;
  std::vector<std::vector<Place>> places_;
  std::function<void()> wait_for_sends_ = [] {};
};

}  // namespace exactrank::engine
