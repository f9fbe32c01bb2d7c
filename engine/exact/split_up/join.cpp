// One tail of the whole from the rows of its two halves.
#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

#include "engine/arithmetic/fixed_size.hpp"
#include "engine/exact/split_up/halves.hpp"

namespace exactrank::engine {
namespace {

struct Strided {
  const Word* first;
  std::ptrdiff_t stride;
  std::size_t digits;
};

/// Σ a_i · b_i, a digit of a at a time. `Digits` is b's number, whose sums then stay in registers.
template <std::size_t Digits>
void add_products(Strided a, Strided b, std::int64_t length, Wide* sums) {
  for (std::size_t d = 0; d < a.digits; ++d) {
    std::array<Wide, Digits> own{};
    for (std::int64_t i = 0; i < length; ++i) {
      const Word factor = a.first[i * a.stride + static_cast<std::ptrdiff_t>(d)];
      if (factor == 0) continue;
      for (std::size_t e = 0; e < Digits; ++e)
        own[e] += Wide{factor} * b.first[i * b.stride + static_cast<std::ptrdiff_t>(e)];
    }
    for (std::size_t e = 0; e < Digits; ++e) sums[d + e] += own[e];
  }
}

BigInt inner_product(Strided a, Strided b, std::int64_t length) {
  constexpr std::size_t most_at_once = 5;  // ten registers
  constexpr std::int64_t cached_cells = 256;
  std::vector<Wide> sums(a.digits + b.digits);
  for (std::int64_t i = 0; i < length; i += cached_cells) {
    for (std::size_t e = 0; e < b.digits; e += most_at_once) {
      with_fixed_size<1, most_at_once>(std::min(+most_at_once, b.digits - e), [&](auto digits) {
        add_products<digits()>({a.first + i * a.stride, a.stride, a.digits},
                               {b.first + i * b.stride + e, b.stride, digits()},
                               std::min(+cached_cells, length - i), &sums[e]);
      });
    }
  }
  return from_digits(sums.data(), sums.size(), half_digit_bits);
}

}  // namespace

Join::Join(const HalfSweep& lower, const HalfSweep& upper, const Context& context)
    : lower_(&lower), upper_(&upper), context_(&context) {
  const Half& half = upper.half();
  const std::size_t digits = upper.counts().digits();
  parallel_each(half.last_row(half.size) + 1, [&](std::size_t j) {
    Word* count = upper.row(static_cast<int>(j));
    for (std::int64_t left = half.row_length(half.size, static_cast<int>(j)); --left > 0;
         count += digits) {
      Word carry = 0;
      for (std::size_t d = 0; d < digits; ++d) {
        carry += count[digits + d] + count[d];
        count[digits + d] = carry & ((Word{1} << half_digit_bits) - 1);
        carry >>= half_digit_bits;
      }
    }
  });
}

BigInt Join::at_most(std::int64_t excess) const {
  std::vector<BigInt> counts(lower_->half().samples->chosen() + 1);
  parallel_each(counts.size(),
                [&](std::size_t j) { counts[j] = with_lower_count(static_cast<int>(j), excess); });
  return std::reduce(counts.begin(), counts.end());
}

BigInt Join::with_lower_count(int count, std::int64_t excess) const {
  const Half& low = lower_->half();
  const Half& high = upper_->half();
  const int rest = low.samples->chosen() - count;
  excess -= low.samples->sum(high.begin, high.begin + rest) - low.samples->sum(count, count + rest);
  if (excess < 0) return 0;
  const bool backwards = count > low.last_row(low.size);
  const int lower_row = backwards ? low.size - count : count;
  if (rest <= high.last_row(high.size)) return pairs_up_to(lower_row, backwards, rest, excess);
  // The upper row is stored backwards, so count the other pairs, from the other end.
  const std::int64_t range = low.row_length(low.size, count) + high.row_length(high.size, rest) - 2;
  return binomial(low.size, count) * binomial(high.size, rest) -
         pairs_up_to(lower_row, !backwards, high.size - rest, range - 1 - excess);
}

BigInt Join::pairs_up_to(int lower_row, bool backwards, int upper_row, std::int64_t excess) const {
  const std::int64_t length = lower_->half().row_length(lower_->half().size, lower_row);
  const std::int64_t last_upper = upper_->half().row_length(upper_->half().size, upper_row) - 1;
  const auto digits = static_cast<std::ptrdiff_t>(lower_->counts().digits());
  const auto upper_digits = static_cast<std::ptrdiff_t>(upper_->counts().digits());
  // Lower cells before `partial` pair with the whole upper row, and those from `end` on with none.
  const std::int64_t end = std::clamp<std::int64_t>(excess + 1, 0, length);
  const std::int64_t partial = std::clamp<std::int64_t>(excess - last_upper + 1, 0, end);
  context_->check();
  context_->spend(static_cast<double>(digits * (partial + (end - partial) * upper_digits)) *
                  join_operations);

  const auto lower_from = [&](std::int64_t cell) {
    return Strided{lower_->row(lower_row) + (backwards ? length - 1 - cell : cell) * digits,
                   backwards ? -digits : digits, lower_->counts().digits()};
  };
  const Word one = 1;
  const Word* running = upper_->row(upper_row);
  BigInt pairs = inner_product(lower_from(0), {&one, 0, 1}, partial) *
                 from_digits(running + last_upper * upper_digits, upper_digits, half_digit_bits);
  if (partial == end) return pairs;
  return pairs + inner_product(lower_from(partial),
                               {running + (excess - partial) * upper_digits, -upper_digits,
                                upper_->counts().digits()},
                               end - partial);
}

}  // namespace exactrank::engine
