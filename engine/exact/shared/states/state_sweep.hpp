// The sweep for summaries that fill little of their bounding box. A node is a vector of remaining
// counts, sorted among exchangeable groups; it holds a hash table from states to the number of ways
// to reach them. Each target node is one task with a table of its own, so nothing is locked.
#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "engine/exact/shared/states/state_level.hpp"
#include "engine/model/kernel.hpp"
#include "engine/model/splits.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"
#include "engine/runtime/sweep.hpp"

namespace exactrank::engine {

/// One way to deal a run from one node.
struct Deal {
  std::size_t run;
  Counts before;  ///< the remaining counts
  Counts dealt;
  Counts after;
  Counts order;  ///< group j of the target node is group `order[j]` here
  std::vector<Word> weight;
};

/// What states are, and how a deal changes them. The state of all zeros is the start.
class Rule {
 public:
  /// `classes` labels the groups as `Kernel::exchangeable_classes` does.
  Rule(const Layout& layout, std::vector<int> classes)
      : layout_(&layout), runs_(runs_of(layout)), classes_(std::move(classes)) {}
  Rule(const Rule&) = delete;
  Rule& operator=(const Rule&) = delete;
  virtual ~Rule() = default;

  [[nodiscard]] const Layout& layout() const { return *layout_; }
  [[nodiscard]] const std::vector<Run>& runs() const { return runs_; }
  [[nodiscard]] const std::vector<int>& classes() const { return classes_; }

  [[nodiscard]] virtual std::size_t state_size() const = 0;
  /// The cost of `advance` for one state.
  [[nodiscard]] virtual double transition_operations() const = 0;
  /// Adds or banks the successor of each state from `begin` to `end`; or does neither, if none of
  /// its completions counts.
  virtual void advance(const Deal& deal, const CountTable& source, std::size_t begin,
                       std::size_t end, Successors& successors) const = 0;

 protected:
  /// The pairs of the target node's groups that can still trade places, in an order in which
  /// swapping those that are out of order sorts them.
  [[nodiscard]] std::vector<std::pair<std::size_t, std::size_t>> sorting_network(
      const Deal& deal) const;

 private:
  const Layout* layout_;
  std::vector<Run> runs_;
  std::vector<int> classes_;
};

class StateSweep final : public Sweep {
 public:
  StateSweep(const Rule& rule, const Context& context);

  /// After `run`, on every process: the final states, or the number of completions banked.
  CountTable final_states(const Context& context);
  [[nodiscard]] BigInt banked(const Communicator& communicator) const;

 private:
  /// The deals that lead to a node, one for each of its sources.
  struct Target {
    std::vector<Deal> deals;
    NodeNeeds needs;
  };

  [[nodiscard]] std::vector<double> step_costs() const override;
  void advance(std::size_t step, const Context& context) override;
  void save(Writer& out) const override;
  void load(SavedState& saved) override;

  std::map<Counts, Target> targets_of(std::size_t step, const Context& context);
  BigInt fill(StateNode& node, const Target& target, const Context& context) const;
  [[nodiscard]] CountTable blank_table() const { return {rule_->state_size(), words_, *budget_}; }

  const Rule* rule_;
  MemoryBudget* budget_;
  std::size_t words_;
  StateLevel nodes_;
  BigInt banked_;  ///< by this process
  Multinomials multinomials_;
};

/// The cost of moving a state and its count, of this many words in all, to the next table.
inline constexpr Price summary_transition_operations{10, 14};

/// Sweeps whole summaries, and returns the number of allocations for each vector of rank sums.
CountTable count_rank_sums(const Layout& layout, const Context& context);

/// The same for the kernel's summary, merging what the kernel cannot tell apart.
CountTable count_summaries(const Kernel& kernel, const Context& context);

}  // namespace exactrank::engine
