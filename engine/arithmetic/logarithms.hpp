// Logarithms of whole numbers in fixed point. Only those of primes are rounded, so equal products
// have exactly equal sums of logarithms. Each prime's is within two units of its true value.
#pragma once

#include <vector>

#include "engine/arithmetic/words.hpp"

namespace exactrank::engine {

inline constexpr int most_fraction_bits = 104;

/// Returns ln n for each n up to `most`, with so many bits after the point. That of 0 is taken as
/// 0.
std::vector<SignedWide> fixed_logarithms(int most, int fraction_bits);
SignedWide fixed_logarithm(int n, int fraction_bits);

}  // namespace exactrank::engine
