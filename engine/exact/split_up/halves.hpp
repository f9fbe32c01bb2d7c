// The sweep of each half of the values, and the sums that join the halves.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/exact/shared/rows/row_sum.hpp"
#include "engine/model/two_samples.hpp"

namespace exactrank::engine {

/// A double word then holds 2^30 products of two digits.
inline constexpr int half_digit_bits = 48;

/// A half of the values, in steps that each deal some equal ones.
struct Half {
  Half(const TwoSamples& own, bool upper);

  /// The last row that is computed once this many values are dealt. Choosing j of them leaves the
  /// rest, so row `dealt` − j is row j backwards.
  [[nodiscard]] int last_row(int dealt) const { return std::min(samples->chosen(), dealt / 2); }
  [[nodiscard]] std::int64_t row_length(int dealt, int row) const {
    return samples->range(begin, begin + dealt, row) + 1;
  }

  const TwoSamples* samples;
  int begin;
  int size;
  Counts dealt_after{0};  ///< each number of steps
};

class HalfSweep {
 public:
  HalfSweep(const TwoSamples& samples, bool upper, MemoryBudget& budget)
      : half_(samples, upper), counts_(budget) {}

  [[nodiscard]] const Half& half() const { return half_; }
  [[nodiscard]] std::size_t steps() const { return half_.dealt_after.size() - 1; }
  [[nodiscard]] const CountArray& counts() const { return counts_; }
  [[nodiscard]] Word* row(int index) const { return counts_.cell(offsets_[index]); }

  /// Takes the next step. `spare` is overwritten.
  void advance(CountArray& spare, const Context& context);

  void save(Writer& out) const { counts_.save(out); }
  void load(std::size_t steps_done, Reader& in);

 private:
  /// Where the rows begin after this many steps: those computed, and those that the next step
  /// reads.
  [[nodiscard]] std::vector<std::size_t> offsets_after(std::size_t steps_done) const;
  void add_sources(int row, std::int64_t first_cell, const std::vector<Word>& ways,
                   RowSum& sum) const;
  void mirror_rows() const;

  Half half_;
  std::size_t steps_done_ = 0;
  std::vector<std::size_t> offsets_{0, 1};
  CountArray counts_;
};

/// The cost of a product of two digits.
inline constexpr double join_operations = 0.5;

class Join {
 public:
  /// The sweeps are finished. This turns the upper half's rows into their running sums.
  Join(const HalfSweep& lower, const HalfSweep& upper, const Context& context);

  /// The number of samples whose excess is at most this.
  [[nodiscard]] BigInt at_most(std::int64_t excess) const;

 private:
  [[nodiscard]] BigInt with_lower_count(int count, std::int64_t excess) const;
  /// The pairs from a lower row, which may be read backwards, and a stored upper row.
  [[nodiscard]] BigInt pairs_up_to(int lower_row, bool backwards, int upper_row,
                                   std::int64_t excess) const;

  const HalfSweep* lower_;
  const HalfSweep* upper_;
  const Context* context_;
};

}  // namespace exactrank::engine
