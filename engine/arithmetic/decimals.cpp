// Doubles as the decimals that they were written as, so that 0.825 − 0.775 is 0.375 − 0.325.
#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine {
namespace {

struct Decimal {
  std::int64_t digits = 0;
  int exponent = 0;
};

Decimal shortest_decimal(double number) {
  std::array<char, 32> text{};
  const char* at = text.data();
  const char* end = std::to_chars(text.data(), text.data() + text.size(), std::abs(number),
                                  std::chars_format::scientific)
                        .ptr;
  Decimal decimal;
  int places = -1;
  for (; *at != 'e'; ++at) {
    if (*at == '.') continue;
    decimal.digits = 10 * decimal.digits + (*at - '0');
    ++places;
  }
  std::from_chars(at + (at[1] == '+' ? 2 : 1), end, decimal.exponent);
  return {number < 0 ? -decimal.digits : decimal.digits, decimal.exponent - places};
}

}  // namespace

std::vector<BigInt> whole_decimals(std::span<const double> numbers) {
  std::vector<Decimal> decimals(numbers.size());
  std::ranges::transform(numbers, decimals.begin(), shortest_decimal);
  int least = 0;
  for (const Decimal& decimal : decimals) least = std::min(least, decimal.exponent);
  std::vector<BigInt> powers{1};
  std::vector<BigInt> wholes;
  wholes.reserve(decimals.size());
  for (const auto [digits, exponent] : decimals) {
    while (std::ssize(powers) <= exponent - least) powers.push_back(10 * powers.back());
    wholes.push_back(powers[exponent - least] * digits);
  }
  return wholes;
}

}  // namespace exactrank::engine
