// A design's observations in one row: block by block, and ascending within each. An allocation is
// a label for each place, which is its group.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/model/summary.hpp"
#include "engine/simulation/lanes/lanes.hpp"

namespace exactrank::engine {

/// A proposal to swap the labels of two places in different runs of one block.
struct Move {
  std::uint32_t low;
  std::uint32_t high;
};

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
  };

  explicit Places(const Layout& layout);

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] std::size_t size() const { return run_of_.size(); }
  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  [[nodiscard]] std::uint32_t run_of(std::uint32_t place) const { return run_of_[place]; }
  [[nodiscard]] double longest_block() const { return longest_block_; }

  /// An independent, uniform allocation in each lane.
  void draw(std::span<Ints> labels, LaneRandom& random, InstructionSet set) const;

  /// Two places, mostly with fewer than `reach` between their runs. The choice ignores the labels,
  /// and a swap undoes itself, so the proposal is symmetric. Some block must have two runs.
  [[nodiscard]] Move propose(double reach, Random& random) const;

 private:
  const Layout* layout_;
  std::vector<std::uint32_t> run_of_;
  std::vector<Run> runs_;
  std::vector<std::uint32_t> movable_;  ///< the places in blocks that have two runs
  std::vector<std::uint32_t> movable_runs_;
  double longest_block_ = 0;
};

}  // namespace exactrank::engine
