// One tail of the whole from the rows of its two halves.
#pragma once

#include <cstdint>
#include <map>

#include "engine/exact/split_up/half_sweep.hpp"

namespace exactrank::engine {

/// The cost of a product of two digits.
inline constexpr double join_operations = 0.5;

class Join {
 public:
  /// The sweeps are finished. This turns the upper half's rows into their running sums.
  Join(const HalfSweep& lower, const HalfSweep& upper, const Context& context);

  [[nodiscard]] const BigInt& total() const { return total_; }
  /// The number of samples whose excess is at most this.
  BigInt at_most(std::int64_t excess);

 private:
  [[nodiscard]] BigInt with_lower_count(int count, std::int64_t excess) const;
  /// The pairs from a lower row, which may be read backwards, and a stored upper row.
  [[nodiscard]] BigInt pairs_up_to(int lower_row, bool backwards, int upper_row,
                                   std::int64_t excess) const;

  const HalfSweep* lower_;
  const HalfSweep* upper_;
  const Context* context_;
  bool symmetric_;
  BigInt total_;
  std::map<std::int64_t, BigInt> known_;
};

}  // namespace exactrank::engine
