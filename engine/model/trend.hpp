// The value of a form that rises with the order of the groups, for one allocation of a block. It
// takes about ln k steps for each value, where a general form of k groups takes k.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "engine/model/summary.hpp"

namespace exactrank::engine {

class TrendSum {
 public:
  /// The form is a trend, and outlives this.
  explicit TrendSum(const Form& form) : levels_(&form.levels()), tree_(form.groups() + 1) {}

  void restart() {
    sum_ = dealt_ = 0;
    if (levels_->empty()) std::ranges::fill(tree_, Node());
  }

  /// Adds the next run of equal values. `members(visit)` calls `visit(group, count)` for them.
  template <class Members>
  void add_run(Coordinate score, const Members& members) {
    if (!levels_->empty())
      return members(
          [&](std::size_t group, int count) { sum_ += score * (*levels_)[group] * count; });
    members([&](std::size_t group, int count) {
      Coordinate earlier = 0;
      for (std::size_t node = group; node > 0; node &= node - 1) earlier += tree_[node].range;
      sum_ += count * (2 * earlier + tree_[group + 1].own - dealt_);
    });
    members([&](std::size_t group, int count) {
      dealt_ += count;
      tree_[group + 1].own += count;
      for (std::size_t node = group + 1; node < tree_.size(); node += node & -node)
        tree_[node].range += count;
    });
  }

  [[nodiscard]] Coordinate value() const { return sum_; }

 private:
  /// A Fenwick tree counts the lower values by group.
  struct Node {
    int range = 0;
    int own = 0;
  };

  const Counts* levels_;
  std::vector<Node> tree_;
  Coordinate sum_ = 0;
  Coordinate dealt_ = 0;
};

}  // namespace exactrank::engine
