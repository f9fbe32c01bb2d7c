// What the numerical method finds of a distribution.
#pragma once

#include <optional>
#include <vector>

#include "engine/numerical/shared/reals.hpp"
#include "exactrank/value.hpp"

namespace exactrank::engine {

/// A value whose own chance is lost in the errors counts as unattainable. Where the errors are
/// bounds, a tail that may be alpha exactly meets it. Where they are estimates, it does not.
struct NumericalAnswer {
  struct Point {
    BoundedTail tail{};
    std::optional<Value> value{};  ///< the first attainable one from there on, if it was asked for
    std::optional<Value> below{};  ///< the last attainable before it, likewise
    BoundedTail below_tail{};
    bool cautious = false;  ///< The true critical value may be a lower one.
  };
  std::vector<Point> thresholds{};
  std::vector<Point> criticals{};  ///< for each alpha; without a value if none is rare enough
  bool estimated = false;          ///< The errors are tested estimates, and not bounds.
};

}  // namespace exactrank::engine
