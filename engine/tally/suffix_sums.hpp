// Counts on numbered bins, and their sums from each bin upwards.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "engine/arithmetic/words.hpp"

namespace exactrank::engine {

/// Each digit has a double word to itself, so adding needs no carries.
class SuffixSums {
 public:
  SuffixSums(std::size_t bins, std::size_t digits, int digit_bits)
      : bins_(bins), digits_(digits), digit_bits_(digit_bits), sums_((bins + 1) * digits) {}

  [[nodiscard]] std::size_t bins() const { return bins_; }
  Wide* operator[](std::size_t bin) { return &sums_[bin * digits_]; }
  const Wide* operator[](std::size_t bin) const { return &sums_[bin * digits_]; }

  void add(std::size_t bin, const Wide* digits) {
    for (std::size_t d = 0; d < digits_; ++d) sums_[bin * digits_ + d] += digits[d];
  }
  void add(const SuffixSums& other) {
    for (std::size_t i = 0; i < sums_.size(); ++i) sums_[i] += other.sums_[i];
  }

  /// Makes each bin hold its tail. The functions below need that.
  void accumulate() {
    for (std::size_t i = bins_ * digits_; i-- > 0;) sums_[i] += sums_[i + digits_];
  }

  [[nodiscard]] BigInt tail(std::size_t bin) const {
    return from_digits((*this)[bin], digits_, digit_bits_);
  }
  [[nodiscard]] bool empty(std::size_t bin) const {
    return std::equal((*this)[bin], (*this)[bin + 1], (*this)[bin + 1]);
  }
  /// The highest bin whose tail exceeds `allowed`, or bin 0.
  [[nodiscard]] std::size_t last_above(const BigInt& allowed) const {
    std::size_t low = 0;
    for (std::size_t high = bins_; high - low > 1;) {
      const std::size_t middle = (low + high) / 2;
      (tail(middle) > allowed ? low : high) = middle;
    }
    return low;
  }

 private:
  std::size_t bins_;
  std::size_t digits_;
  int digit_bits_;
  std::vector<Wide> sums_;
};

}  // namespace exactrank::engine
