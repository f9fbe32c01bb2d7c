// Each group's values in each run, for allocations in lanes, and what a swap would pass over.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/runtime/context.hpp"
#include "engine/simulation/lanes/places.hpp"

namespace exactrank::engine {

/// The values of group `w` in a run.
inline Ints count_in(std::span<const Ints> labels, const Places::Run& run, std::size_t w) {
  Ints count(0);
  const auto group = static_cast<std::int32_t>(w);
  for (const Ints& label : labels.subspan(run.places.begin, run.places.size()))
    each_lane([&](std::size_t lane) { count[lane] += static_cast<int>(label[lane] == group); });
  return count;
}

class RunCounts {
 public:
  /// One group's part in a swap between two runs.
  struct Passage {
    Ints delta;   ///< δ: what the higher run gains, and the lower loses
    Ints low;     ///< l: its values in the lower run
    Ints high;    ///< h: and in the higher
    Ints passed;  ///< m: h + l, and twice its values between the runs
  };

  RunCounts(const Places& places, const Context& context);

  /// Nothing is counted until the first swap, so plain shuffles do without the work and memory.
  void load(std::span<const Ints> labels) {
    labels_ = labels;
    counted_ = false;
  }
  /// For each group.
  std::span<const Passage> passages(const Move& move);
  /// Makes the move of the last `passages`, where it is `accepted`.
  void settle(const Move& move, const Ints& accepted);

 private:
  void count();
  /// Group w's values in the runs from n − (n's lowest bit) to n − 1.
  Ints& node(std::size_t n, std::size_t w) { return tree_[(n - 1) * groups_ + w]; }

  const Places* places_;
  InstructionSet set_;
  std::size_t groups_;
  Reservation memory_;
  std::span<const Ints> labels_;
  bool counted_ = false;
  std::vector<Ints> counts_;  ///< [run][group]
  std::vector<Ints> tree_;
  std::vector<Passage> passages_;
};

}  // namespace exactrank::engine
