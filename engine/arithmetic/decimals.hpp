// Doubles as the decimals that they were written as, so that 0.825 − 0.775 is 0.375 − 0.325.
#pragma once

#include <span>
#include <vector>

#include "exactrank/value.hpp"

namespace exactrank::engine {

/// The shortest decimals of finite doubles, times one power of ten that makes them all whole.
std::vector<BigInt> whole_decimals(std::span<const double> numbers);

}  // namespace exactrank::engine
