// Counts as runs of machine words, lowest first. Inner loops use these instead of big-integer
// objects: the total bounds every count, so the length is known and nothing is allocated.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine {

using Word = std::uint64_t;
__extension__ using Wide = unsigned __int128;
__extension__ using SignedWide = __int128;

inline constexpr int word_bits = 64;

/// The nearest double. Converting one word is much the quicker.
inline double to_near(SignedWide x) {
  const auto low = static_cast<std::int64_t>(x);
  return low == x ? static_cast<double>(low) : static_cast<double>(x);
}

/// How many digits of `bits` bits hold every number up to `bound`.
inline std::size_t digits_for(const BigInt& bound, int bits = word_bits) {
  return bound == 0 ? 1 : (bit_length(bound) + bits - 1) / bits;
}

/// The same from ln(bound), for estimates.
inline double estimated_digits(double log_bound, int bits = word_bits) {
  return std::floor(log_bound / std::log(2.0) / bits) + 1;
}

inline std::vector<Word> to_digits(const BigInt& x, int bits = word_bits) {
  std::vector<Word> digits;
  export_bits(x, std::back_inserter(digits), bits, false);
  return digits;
}

/// Digits may exceed 2^bits: their carries are resolved here.
template <class Digit>
BigInt from_digits(const Digit* digits, std::size_t count, int bits = word_bits) {
  BigInt x;
  for (std::size_t i = count; i-- > 0;) {
    x <<= bits;
    x += digits[i];
  }
  return x;
}

inline bool is_zero(const Word* x, std::size_t words) {
  for (std::size_t i = 0; i < words; ++i) {
    if (x[i] != 0) return false;
  }
  return true;
}

/// sum += x · factor. The result must fit in `words` words.
inline void add_multiple(Word* sum, const Word* x, std::size_t words, Word factor = 1) {
  Wide carry = 0;
  for (std::size_t i = 0; i < words; ++i) {
    carry += Wide{x[i]} * factor + sum[i];
    sum[i] = static_cast<Word>(carry);
    carry >>= word_bits;
  }
}

inline void add_product(Word* sum, const Word* x, std::size_t words, std::span<const Word> factor) {
  for (std::size_t i = 0; i < factor.size(); ++i) add_multiple(sum + i, x, words - i, factor[i]);
}

}  // namespace exactrank::engine
