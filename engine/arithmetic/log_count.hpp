// A count that is held as its logarithm, so that no table is too large for it.
#pragma once

#include <algorithm>
#include <cmath>

namespace exactrank::engine {

struct LogCount {
  double log = -HUGE_VAL;

  LogCount& operator+=(LogCount other) {
    constexpr double lost = 45;
    const auto [low, high] = std::minmax({log, other.log});
    log = low > high - lost ? high + std::log1p(std::exp(low - high)) : high;
    return *this;
  }
  friend LogCount operator*(LogCount a, LogCount b) { return {a.log + b.log}; }
  friend void multiply(LogCount& product, LogCount a, LogCount b) { product = a * b; }
};

}  // namespace exactrank::engine
