// Where one deal takes a node's states. Nearly every look into a large table misses the cache
// twice, so successors wait in a batch while their slots, and then their entries, are fetched.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "engine/tally/count_table.hpp"

namespace exactrank::engine {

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
