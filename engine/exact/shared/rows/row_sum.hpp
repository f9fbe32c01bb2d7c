// A row of counts as a weighted sum of shifted rows: the step of every dense sweep.
//
// A count is a run of digits, one to a word, with spare bits on top. Rows therefore add as plain
// arrays of words, whatever the width of the counts, and one round of carries restores the room.
// The top digit of a count never carries, so nothing leaks into its neighbour.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "engine/exact/shared/rows/count_array.hpp"
#include "engine/exact/shared/rows/vector_loops.hpp"
#include "engine/model/summary.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

/// The digit width for a sweep whose weights sum to at most this in any step.
int digit_bits_for(const BigInt& weight_sum);

/// The same from ln(weight_sum), for estimates.
int estimated_digit_bits(double log_weight_sum);

/// Fresh pages cost this for each byte, beyond the work of filling them.
inline constexpr double page_fault_operations = 0.4;

/// How one step's counts are written.
struct StepFormat {
  StepFormat(int bits, std::size_t source_digits, const BigInt& largest_count,
             const BigInt& weight_sum);

  int bits;
  std::size_t source_digits;
  std::size_t target_digits;
  /// The weights exceed the spare bits, so they are split into digits and summed in double words.
  bool wide;
};

class RowSum {
 public:
  /// 16 KiB: the sum and the rows being read then share a first-level cache of 32.
  static constexpr std::size_t tile_words = 2048;
  /// The widest count; a tile holds two.
  static constexpr double most_digits = tile_words / 2.0;

  /// `target` is the array that all rows of this step go to.
  RowSum(const StepFormat& format, const CountArray& target, const Context& context);

  /// Writes `length` counts to `target`, a tile at a time so that the sum stays in the first cache.
  /// `add_terms(first, size)` calls `add` for the cells first … first + size − 1.
  template <class AddTerms>
  void write(Word* target, std::int64_t length, const AddTerms& add_terms) {
    for (first_ = 0; first_ < length; first_ += size_) {
      size_ = std::min(tile_cells_, length - first_);
      add_terms(first_, size_);
      words_moved_ += overhead_words + 3 * size_ * digits_;
      finish(target + first_ * static_cast<std::int64_t>(format_.target_digits));
    }
  }

  /// Adds the `length` counts at `source` to the cells from `cell` on, as far as they meet the
  /// tile. Not for wide steps.
  void add(const Word* source, std::int64_t cell, std::int64_t length, Word weight = 1) {
    const std::int64_t shift = cell - first_;
    const std::int64_t begin = std::max<std::int64_t>(shift, 0);
    const std::int64_t end = std::min(shift + length, size_);
    if (begin >= end) return;
    terms_[term_count_++] = {source - shift * digits_, static_cast<std::int32_t>(begin * digits_),
                             static_cast<std::int32_t>(end * digits_), weight};
    words_moved_ += overhead_words + (end - begin) * digits_;
    weighted_ |= weight != 1;
    if (term_count_ == terms_.size()) flush();
  }

  /// The same for any step, with the weight in digits.
  void add(const Word* source, std::int64_t cell, std::int64_t length,
           std::span<const Word> weight) {
    if (format_.wide) return add_wide(source, cell, length, weight);
    add(source, cell, length, weight.front());
  }

  /// The digits of a cell of the tile, for adding single counts. Not for wide steps.
  Word* cell(std::int64_t index) {
    words_moved_ += overhead_words;
    if (!started_) std::fill_n(sum(), size_ * digits_, 0);
    started_ = true;
    return sum() + (index - first_) * digits_;
  }

  /// The work since the last call, at about four words to an operation.
  double take_operations() { return static_cast<double>(std::exchange(words_moved_, 0)) / 4; }

 private:
  /// Finding a row takes about as long as adding this many words of it.
  static constexpr std::int64_t overhead_words = 40;
  static constexpr std::size_t lead_words = 8;  // zeros before the sum, which keep it aligned

  Word* sum() { return words_.data() + lead_words; }
  void flush();
  void add_wide(const Word* source, std::int64_t cell, std::int64_t length,
                std::span<const Word> weight);
  void finish(Word* target);

  StepFormat format_;
  VectorLoops loops_;
  bool streams_;  ///< the target is too large to stay in the cache anyway
  std::int64_t digits_;
  std::int64_t tile_cells_;
  std::int64_t first_ = 0;
  std::int64_t size_ = 0;
  std::int64_t words_moved_ = 0;
  bool started_ = false;
  bool weighted_ = false;
  std::size_t term_count_ = 0;
  std::array<Term, 128> terms_{};
  alignas(64) std::array<Word, lead_words + tile_words + VectorLoops::overrun> words_{};
  std::vector<Wide> wide_sum_;
};

using FillPiece = std::function<void(std::size_t piece, RowSum& sum)>;

/// Calls `fill` for each piece below `count`, on this process's threads.
void fill_own_pieces(const CountArray& target, std::size_t count, const StepFormat& format,
                     const Context& context, const FillPiece& fill);

/// Fills `target` with all threads of all processes, and leaves every process the whole of it.
/// `fill` writes the cells from `starts[piece]` to `starts[piece + 1]`.
void fill_pieces(const CountArray& target, const std::vector<std::size_t>& starts,
                 const StepFormat& format, const Context& context, const FillPiece& fill);

}  // namespace exactrank::engine
