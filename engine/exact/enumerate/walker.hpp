// A depth-first walk over allocations, a run of equal values at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/arithmetic/words.hpp"
#include "engine/model/kernel.hpp"
#include "engine/model/splits.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

/// A node of the tree of allocations.
struct Prefix {
  std::size_t run = 0;  ///< the next to deal
  Counts remaining{};   ///< in the current block
  std::vector<Coordinate> summary{};
  std::vector<Word> weight{};  ///< how many partial allocations it stands for
  /// Bit j: group j and the one before it in its class have had the same so far. Of the
  /// continuations that differ only by permuting such groups, one is visited, with their number as
  /// its weight.
  std::uint64_t alike = 0;
};

/// How far a walk has got among a prefix's children.
struct Cursor {
  int group = -1;  ///< that had a single value last; −1 before the first child
  Counts dealt{};  ///< the last split of a run
};

class Walker {
 public:
  static constexpr std::size_t most_groups = 64;

  explicit Walker(const Kernel& kernel);

  [[nodiscard]] const Dealer& dealer() const { return dealer_; }
  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  [[nodiscard]] Prefix root() const;
  /// A prefix that has dealt nothing yet but starts at `run`.
  [[nodiscard]] Prefix blank(std::size_t run, const Counts& remaining) const;

  /// Makes the next child of an unfinished prefix; false if there are no more.
  bool next_child(const Prefix& prefix, Cursor& cursor, Prefix& child);

 private:
  static void open(const Prefix& prefix, Prefix& child);
  void close(Prefix& child) const;
  bool deal_single(const Prefix& prefix, int group, Prefix& child) const;
  [[nodiscard]] std::size_t first_out_of_order(const Prefix& prefix, const Counts& dealt) const;
  void deal_run(const Prefix& prefix, const Counts& dealt, Prefix& child);

  const Layout* layout_;
  Dealer dealer_;
  std::size_t words_;
  std::vector<Run> runs_;
  std::vector<Coordinate> scores_left_;  ///< from each run to the end of its block
  std::vector<Coordinate> ties_left_;
  std::vector<int> previous_in_class_;  ///< −1 if there is none
  std::vector<int> next_in_class_;
  Counts chain_;  ///< each group's place among those alike before a run
  Counts equal_;  ///< and among those that stay alike
  Multinomials multinomials_;
};

/// These numbers fix the prefixes and the step that counts each, so checkpoints record them.
struct TreeCut {
  std::size_t steps;   ///< step s counts the prefixes s, s + steps, …
  std::size_t depth;   ///< no prefix is extended by this run or a later one
  std::size_t enough;  ///< the cut is deepened, a run at a time, until it has this many prefixes
  std::size_t most;    ///< but no prefix is extended once there are more than this many
};

std::vector<Prefix> prefixes_of(const Kernel& kernel, const TreeCut& cut, const Context& context);

/// The cut that the costs suggest.
TreeCut balanced_cut(const Kernel& kernel);

/// The first of the last runs, whose endings the enumerator lists once and reuses.
std::size_t first_ending_run(const Kernel& kernel, const std::vector<Run>& runs);

/// The cut that checkpoints of format 1 imply.
TreeCut format_1_cut(const Kernel& kernel);

/// The costs of the walk's steps. They are whole numbers, so their sum is the same in any order.
struct StepOperations {
  explicit StepOperations(const Kernel& kernel);

  double single;  ///< to deal one value
  double split;   ///< to deal a run of ties
  double lookup;  ///< to find a prefix's endings
  double leaf;
};

}  // namespace exactrank::engine
