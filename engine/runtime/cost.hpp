// What work is expected to take.
#pragma once

#include <algorithm>

namespace exactrank::engine {

/// What a step costs, in operations or in bytes: so much, and so much more for each of something.
/// Prices are times on the benchmark machine, which `bench/cost_model.py` checks. The sizes that
/// they multiply follow from the geometry of the work.
struct Price {
  double fixed;
  double each;

  constexpr double operator()(double count) const { return fixed + each * count; }
};

/// An operation is a weighted count that takes about a nanosecond on the benchmark machine.
/// Estimates depend on the job alone, so choices are the same everywhere.
struct Cost {
  double parallel = 0;  ///< operations that threads share
  double serial = 0;
  double bytes = 0;
  bool spreads = false;  ///< several processes divide the bytes

  [[nodiscard]] double operations() const { return parallel + serial; }
  [[nodiscard]] double seconds(double threads) const {
    return (parallel / threads + serial) * 1e-9;
  }
  [[nodiscard]] Cost operator*(double times) const {
    return {parallel * times, serial * times, bytes * times, spreads};
  }

  /// Adds work that follows this, `times` over, and so reuses its memory.
  Cost& then(const Cost& next, double times = 1) {
    parallel += times * next.parallel;
    serial += times * next.serial;
    bytes = std::max(bytes, next.bytes);
    return *this;
  }
  /// Adds work whose memory is held at the same time.
  Cost& operator+=(const Cost& other) {
    parallel += other.parallel;
    serial += other.serial;
    bytes += other.bytes;
    return *this;
  }
};

}  // namespace exactrank::engine
