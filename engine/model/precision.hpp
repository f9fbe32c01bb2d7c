// How precise a simulation must be, and what it found.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>

namespace exactrank::engine {

/// Of every simulated interval.
inline constexpr double confidence = 0.99;

/// A level is taken to be safe if it lies below alpha by so many times its error. That is about
/// four standard errors.
inline constexpr double safe_errors = 1.5;

struct Precision {
  std::optional<double> relative_error{};  ///< the schedule below, if empty
  double most_operations = 0;
  double most_bytes = HUGE_VAL;
  double least_error = 0;  ///< The schedule asks for no less.

  /// What the interval's half-width over p must come to.
  [[nodiscard]] double at(double log10_p) const {
    return relative_error.value_or(std::max(least_error, log10_p >= -3     ? 0.02
                                                         : log10_p >= -20  ? 0.05
                                                         : log10_p >= -100 ? 0.2
                                                                           : 0.5));
  }
};

/// The draws were led into the tail, and weighted.
struct WeightedTail {
  double log_p;
  /// The 99% interval is within this share of p.
  double relative_error;
  /// If there are none, the threshold was not reached, and the tail is only a bound on p.
  std::uint64_t hits;
  std::uint64_t looks;
  /// If this is false, the work ran out while a few batches carried the estimate, and the interval
  /// cannot be held to 99%.
  bool steady = true;
};

}  // namespace exactrank::engine
