#include "engine/exact/shared/rows/row_sum.hpp"

#include <cmath>

namespace exactrank::engine {
namespace {

// A target beyond half of a 32 MiB last-level cache would be evicted before the next step reads it.
constexpr std::size_t largest_cached_bytes = 16 << 20;
// Streaming writes whole cache lines, and the partial ones at a row's ends outweigh fewer than 16.
constexpr std::size_t least_streamed_words = 128;

// After a round of carries a digit is below 2^bits + 2^(64−bits), which is at most 2^(bits+1) if
// bits ≥ 32. So a word holds a weighted sum whose weights total 2^(63−bits). In wide steps a double
// word holds 2^31 products of two 48-bit digits.
int digit_bits_leaving(double spare) { return spare <= 31 ? 63 - static_cast<int>(spare) : 48; }

/// ⌈log₂ weight_sum⌉
int bits_to_spare(const BigInt& weight_sum) {
  return weight_sum <= 1 ? 0 : static_cast<int>(msb(weight_sum - 1)) + 1;
}

/// Resolves all carries from a count of `from` digits to one of `to` digits.
template <class Digit>
void widen(Word* target, std::size_t to, const Digit* sum, std::size_t from, int bits) {
  Wide carry = 0;
  for (std::size_t d = 0; d < to; ++d) {
    if (d < from) carry += sum[d];
    target[d] = static_cast<Word>(carry) & ((Word{1} << bits) - 1);
    carry >>= bits;
  }
}

}  // namespace

int digit_bits_for(const BigInt& weight_sum) {
  return digit_bits_leaving(bits_to_spare(weight_sum));
}

int estimated_digit_bits(double log_weight_sum) {
  return digit_bits_leaving(std::ceil(log_weight_sum / std::log(2.0)));
}

StepFormat::StepFormat(int bits, std::size_t source_digits, const BigInt& largest_count,
                       const BigInt& weight_sum)
    : bits(bits),
      source_digits(source_digits),
      target_digits(std::max(source_digits, digits_for(largest_count, bits))),
      wide(bits_to_spare(weight_sum) > 63 - bits) {}

RowSum::RowSum(const StepFormat& format, const CountArray& target, const Context& context)
    : format_(format),
      loops_(vector_loops(context.resources->instruction_set)),
      streams_(target.words().size_bytes() > largest_cached_bytes),
      digits_(static_cast<std::int64_t>(format.source_digits)),
      tile_cells_(static_cast<std::int64_t>(tile_words / format.target_digits)),
      wide_sum_(format.wide ? tile_words : 0) {}

void RowSum::flush() {
  (weighted_ ? loops_.add_weighted : loops_.add)(sum(), size_ * digits_,
                                                 {terms_.data(), term_count_}, started_);
  started_ = true;
  weighted_ = false;
  term_count_ = 0;
}

void RowSum::add_wide(const Word* source, std::int64_t cell, std::int64_t length,
                      std::span<const Word> weight) {
  const std::size_t to = format_.target_digits;
  for (std::int64_t i = std::max(cell, first_); i < std::min(cell + length, first_ + size_); ++i) {
    const Word* count = source + (i - cell) * digits_;
    words_moved_ += 4 * digits_;
    if (is_zero(count, format_.source_digits)) continue;
    words_moved_ += 2 * digits_ * std::ssize(weight);
    Wide* sum = &wide_sum_[(i - first_) * to];
    for (std::size_t w = 0; w < weight.size(); ++w) {
      for (std::size_t d = 0; d < format_.source_digits && d + w < to; ++d) {
        sum[d + w] += Wide{count[d]} * weight[w];
      }
    }
  }
}

void RowSum::finish(Word* target) {
  const std::size_t to = format_.target_digits;
  const std::size_t from = format_.source_digits;
  const auto cells = static_cast<std::size_t>(size_);
  if (format_.wide) {
    for (std::size_t i = 0; i < cells; ++i)
      widen(target + i * to, to, &wide_sum_[i * to], to, format_.bits);
    std::fill_n(wide_sum_.begin(), cells * to, 0);
    return;
  }
  if (term_count_ > 0 || !started_) flush();
  started_ = false;
  if (to == from) {
    const auto carry =
        streams_ && cells * to >= least_streamed_words ? loops_.carry_streaming : loops_.carry;
    return carry(target, sum(), cells * to, format_.bits);
  }
  for (std::size_t i = 0; i < cells; ++i)
    widen(target + i * to, to, sum() + i * from, from, format_.bits);
}

}  // namespace exactrank::engine
