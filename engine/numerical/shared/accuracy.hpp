// What a tail from a few frequencies is held to. Its error is an estimate, and not a bound.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "engine/model/job.hpp"
#include "engine/numerical/shared/reals.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::engine::spectrum {

/// With more runs of equal scores, the period is too long for its tables.
inline constexpr std::size_t most_runs = 50'000;

inline constexpr double loosest_accuracy = 1e-4;

struct Accuracy {
  /// A test has thresholds without their neighbours. A table's levels are held closer than its p,
  /// so that the critical values are the exact ones.
  Accuracy(const Question& question, std::size_t groups) {
    const bool for_test = !question.thresholds.empty() && !question.margin;
    limit = for_test ? loosest_accuracy : groups <= 3 ? 1e-6 : 1e-5;
    aim = groups <= 3 ? 1e-8 : for_test || groups > 4 ? 1e-6 : 1e-7;
    easy_operations = for_test ? 1e8 : 3e9;
    easy_walk = for_test ? 1e8 : 1e9;
  }

  double aim;    ///< This relative error is sought, if that takes no more than `easy_operations`.
  double limit;  ///< No result has a larger one.
  double easy_operations;
  double easy_walk;  ///< Beyond this, the lattice is taken as smooth if that keeps to the limit.
};

/// A tail, with its absolute error.
struct RoughTail {
  double p;
  double error;
};

inline BoundedTail bounded(const RoughTail& tail) {
  if (tail.p == 0 && tail.error == 0) return {-HUGE_VAL, 0};
  const double p = std::clamp(tail.p, 1e-300, 1.0);
  return {std::log(Real{p}), p > tail.error ? tail.error / (p - tail.error) : HUGE_VAL};
}

/// Returns the work that one step may take: what `auto` has left, or else about ten minutes.
inline double operations_allowed(const Context& context) {
  return std::min(1e12, context.resources->work_left());
}

[[noreturn]] inline void give_up() {
  throw LimitExceeded(
      "the method numerical cannot settle on this design: the groups are too small or too heavily "
      "tied for it, or the tail is too far out; use the method exact or monte-carlo");
}

}  // namespace exactrank::engine::spectrum
