// Each group's values in each run, for allocations in lanes, and what a swap would pass over.
#pragma once

#include <span>
#include <vector>

#include "engine/runtime/context.hpp"
#include "engine/simulation/lanes/places.hpp"

namespace exactrank::engine {

class RunCounts {
 public:
  /// One group's part in a swap between two runs.
  struct Passage {
    Ints delta;   ///< δ: what the higher run gains, and the lower loses
    Ints low;     ///< l: its values in the lower run
    Ints high;    ///< h: and in the higher
    Ints passed;  ///< m: h + l, and twice its values between the runs
  };

  /// Only these groups are followed.
  RunCounts(const Places& places, Counts groups, const Context& context);

  [[nodiscard]] const Counts& groups() const { return followed_; }

  /// Nothing is counted until the first swap, so plain shuffles do without the work and memory.
  void load(const Allocations& allocations) {
    allocations_ = allocations;
    counted_ = false;
  }
  /// There is one for each group that is followed.
  std::span<const Passage> passages(const Move& move);
  /// Makes the move of the last `passages`, where it is `accepted`.
  void settle(const Move& move, const Ints& accepted);

 private:
  void count();
  /// Group w's values in the runs from n − (n's lowest bit) to n − 1.
  Ints& node(std::size_t n, std::size_t w) { return tree_[(n - 1) * groups_ + w]; }

  const Places* places_;
  InstructionSet set_;
  Counts followed_;
  std::size_t groups_;
  Reservation memory_;
  Allocations allocations_;
  bool counted_ = false;
  std::vector<Ints> counts_;  ///< [run][group]
  std::vector<Ints> tree_;
  std::vector<Passage> passages_;
};

}  // namespace exactrank::engine
