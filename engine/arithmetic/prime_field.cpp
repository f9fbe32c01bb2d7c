#include "engine/arithmetic/prime_field.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace exactrank::engine {

// Miller and Rabin's test with these bases is a proof below 3.4·10^14 (Jaeschke, 1993).
PrimeField::PrimeField(int order, std::int64_t bound) : prime_((bound - 2) / order * order + 1) {
  const auto passes = [this](std::int64_t base) {
    const int twos = std::countr_zero(static_cast<std::uint64_t>(prime_ - 1));
    std::int64_t x = power(base, (prime_ - 1) >> twos);
    if (x == 1) return twos > 0;
    for (int i = 1; i < twos && x != prime_ - 1; ++i) x = times(x, x);
    return twos > 0 && x == prime_ - 1;
  };
  for (;; prime_ -= order) {
    reciprocal_ = 1 / static_cast<double>(prime_);
    if (std::ranges::all_of(std::array{2, 3, 5, 7, 11, 13, 17}, passes)) break;
  }
  for (std::int64_t base = 2; std::ssize(roots_) < order; ++base) {
    const std::int64_t root = power(base, (prime_ - 1) / order);
    roots_.assign(1, 1);
    for (std::int64_t x = root; x != 1; x = times(x, root)) roots_.push_back(x);
  }
}

std::int64_t PrimeField::power(std::int64_t base, std::int64_t exponent) const {
  std::int64_t result = 1;
  for (; exponent > 0; exponent /= 2, base = times(base, base)) {
    if (exponent % 2 == 1) result = times(result, base);
  }
  return result;
}

}  // namespace exactrank::engine
