// The nodes of a state sweep after some runs are dealt, and how processes share them. Each node has
// an owner, which fills its table; a process fetches the tables that its own next nodes read.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "engine/runtime/communicator.hpp"
#include "engine/tally/count_table.hpp"

namespace exactrank::engine {

struct StateNode {
  Counts remaining;
  CountTable table;        ///< empty unless this process owns or has fetched it
  std::size_t states = 0;  ///< in the owner's table
  int owner = 0;
};

using StateLevel = std::vector<StateNode>;

/// What a node of the next level needs.
struct NodeNeeds {
  std::vector<std::size_t> sources{};
  double load = 0;  ///< their states in all
};

/// Gives each node of `next` an owner, and fetches what this process's nodes need of `level`.
/// Returns those nodes, the heaviest first.
std::vector<std::size_t> share_out(StateLevel& next, const std::vector<NodeNeeds>& needs,
                                   StateLevel& level, const Communicator& communicator);

/// Once the owners have filled their tables, tells every process how many states each has.
void announce_states(StateLevel& level, const Communicator& communicator);

/// Gives every process all the tables.
void fetch_all(StateLevel& level, const Communicator& communicator);

class Successors {
 public:
  /// Each count is multiplied by `weight`.
  Successors(CountTable& target, Word* banked, std::span<const Word> weight)
      : target_(&target), banked_(banked), weight_(weight), keys_(batch * target.dimension()) {}

  /// `count` must hold until `flush`.
  template <class State>
  void add(const State& state, const Word* count) {
    std::ranges::copy(state, &keys_[size_ * state.size()]);
    codes_[size_] = CountTable::hash(state);
    target_->prefetch_slot(codes_[size_]);
    counts_[size_] = count;
    if (++size_ == batch) flush();
  }

  /// For a state all of whose completions count, whatever they are.
  void bank(const Word* count) { add_product(banked_, count, target_->words(), weight_); }

  void flush() {
    for (std::size_t i = 0; i < size_; ++i) target_->prefetch_entry(codes_[i]);
    for (std::size_t i = 0; i < size_; ++i) {
      add_product(target_->find(&keys_[i * target_->dimension()], codes_[i]), counts_[i],
                  target_->words(), weight_);
    }
    size_ = 0;
  }

 private:
  /// A few times the misses that a core can have under way.
  static constexpr std::size_t batch = 64;

  CountTable* target_;
  Word* banked_;
  std::span<const Word> weight_;
  std::vector<Coordinate> keys_;
  std::array<Word, batch> codes_{};
  std::array<const Word*, batch> counts_{};
  std::size_t size_ = 0;
};

}  // namespace exactrank::engine
