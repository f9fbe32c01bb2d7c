// A design's observations in one row: block by block, and ascending within each. An allocation is
// a label for each place, which is its group.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "engine/model/summary.hpp"
#include "engine/simulation/hypergeometric.hpp"
#include "engine/simulation/lanes/lanes.hpp"

namespace exactrank::engine {

/// A proposal to swap the labels of two places in different runs of one block.
struct Move {
  std::uint32_t low;
  std::uint32_t high;
};

/// Shuffles deal a run of at least this many equal values whole, as a count for each group. No run
/// is dealt so unless such runs hold most of the values.
int least_long_run(const Layout& layout);

/// Whether shuffles swap labels a lane at a time, which costs the same however many the groups.
bool shuffles_by_swaps(const Layout& layout);

class Places {
 public:
  struct Stretch {
    std::uint32_t begin;
    std::uint32_t end;
    [[nodiscard]] std::uint32_t size() const { return end - begin; }
  };
  /// Of equal values.
  struct Run {
    Stretch places;
    Stretch block;
    std::uint32_t kind;  ///< of its block: an index into the layout's
    Coordinate score;
    int first_count;  ///< where a long run's counts begin in `Allocations`; −1 for other runs
  };

  explicit Places(const Layout& layout);

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] std::size_t size() const { return run_of_.size(); }
  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  [[nodiscard]] std::uint32_t run_of(std::uint32_t place) const { return run_of_[place]; }
  [[nodiscard]] double longest_block() const { return longest_block_; }

  /// The number of long runs, times the number of groups.
  [[nodiscard]] std::size_t long_counts() const { return long_counts_; }

  /// Draws an independent, uniform allocation in each lane. If `counts` is not empty, it takes the
  /// place of the long runs' labels.
  void draw(std::span<Ints> labels, std::span<Ints> counts, LaneRandom& random,
            InstructionSet set) const;

  /// Two places, mostly with fewer than `reach` between their runs. The choice ignores the labels,
  /// and a swap undoes itself, so the proposal is symmetric. Some block must have two runs.
  [[nodiscard]] Move propose(double reach, Random& random) const;

 private:
  void draw_by_swaps(std::span<Ints> labels, LaneRandom& random) const;
  /// Takes a long run's values from the `left` that are not yet dealt.
  void draw_counts(const Run& run, int left, std::span<Ints> left_up_to, std::span<Ints> counts,
                   LaneRandom& random) const;

  const Layout* layout_;
  bool by_swaps_;
  std::vector<std::uint32_t> run_of_;
  std::vector<Run> runs_;
  std::vector<std::uint32_t> movable_;  ///< the places in blocks that have two runs
  std::vector<std::uint32_t> movable_runs_;
  double longest_block_ = 0;
  std::size_t long_counts_ = 0;
  Hypergeometric hypergeometric_{0};
};

/// Returns the labels of all the groups.
inline Counts all_groups(const Places& places) {
  Counts groups(places.layout().groups());
  std::iota(groups.begin(), groups.end(), 0);
  return groups;
}

/// An allocation in each lane.
struct Allocations {
  /// Whether the run has counts, and no labels.
  [[nodiscard]] bool counted(const Places::Run& run) const {
    return !counts.empty() && run.first_count >= 0;
  }

  /// Returns the number of a group's values in a run.
  [[nodiscard]] Ints count_in(const Places::Run& run, std::size_t group) const {
    if (counted(run)) return counts[run.first_count + group];
    Ints count(0);
    const auto own = static_cast<std::int32_t>(group);
    for (const Ints& label : labels.subspan(run.places.begin, run.places.size()))
      each_lane([&](std::size_t lane) { count[lane] += static_cast<int>(label[lane] == own); });
    return count;
  }

  /// Calls `visit(group, count)` for a run's values in one lane.
  template <class Visit>
  void for_each_member(const Places::Run& run, std::size_t lane, std::size_t groups,
                       const Visit& visit) const {
    if (counted(run)) {
      for (std::size_t j = 0; j < groups; ++j) visit(j, counts[run.first_count + j][lane]);
    } else {
      for (std::uint32_t i = run.places.begin; i < run.places.end; ++i) visit(labels[i][lane], 1);
    }
  }

  std::span<const Ints> labels{};
  std::span<const Ints>
      counts{};  ///< These are the long runs'. No swap may follow if there are any.
};

}  // namespace exactrank::engine
