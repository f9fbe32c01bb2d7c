#include "engine/arithmetic/logarithms.hpp"

#include <cstdint>

namespace exactrank::engine {
namespace {

/// The truncations in all the series behind one prime come to less than 2^14 of these units.
constexpr int working_bits = 120;

/// ln p − ln(p − 1) = 2·artanh(1/(2p − 1)).
SignedWide rise_to(int prime) {
  const SignedWide odd = 2 * SignedWide{prime} - 1;
  SignedWide sum = 0;
  SignedWide power = (SignedWide{2} << working_bits) / odd;
  for (int exponent = 1; power > 0; exponent += 2, power /= odd * odd) sum += power / exponent;
  return sum;
}

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion): each level at least halves the number.
SignedWide fixed_logarithm(int n, int fraction_bits) {
  SignedWide sum = 0;
  for (int factor = 2; n > 1; ++factor) {
    if (factor > n / factor) factor = n;
    for (; n % factor == 0; n /= factor) {
      sum += (fixed_logarithm(factor - 1, working_bits) + rise_to(factor)) >>
             (working_bits - fraction_bits);
    }
  }
  return sum;
}

std::vector<SignedWide> fixed_logarithms(int most, int fraction_bits) {
  std::vector<SignedWide> logs(most + 1);
  std::vector<SignedWide> working(most + 1);
  for (int prime = 2; prime <= most; ++prime) {
    if (working[prime] != 0) continue;
    const SignedWide own = working[prime - 1] + rise_to(prime);
    for (std::int64_t power = prime; power <= most; power *= prime) {
      for (std::int64_t n = power; n <= most; n += power) {
        working[n] += own;
        logs[n] += own >> (working_bits - fraction_bits);
      }
    }
  }
  return logs;
}

}  // namespace exactrank::engine
