// Tails and critical values in floating point, each with a bound on its relative error.
#pragma once

#include <optional>
#include <vector>

#include "engine/model/job.hpp"
#include "engine/numerical/shortfall.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// Returns nothing unless the generating function is a product.
std::optional<ProductForm> product_form_of(const Kernel& kernel);

/// The kernel must have a product form.
Cost numerical_cost(const Job& job);

/// Two neighbouring tails count as equal if their errors overlap. So a value whose own chance is
/// lost in those errors counts as unattainable, and a tail that may be alpha exactly meets it.
struct NumericalAnswer {
  struct Point {
    BoundedTail tail;
    std::optional<Value> value{};  ///< the first attainable one from there on, if it was asked for
    std::optional<Value> below{};  ///< the last attainable before it, likewise
    BoundedTail below_tail{};
  };
  std::vector<Point> thresholds;
  std::vector<Point> criticals;  ///< for each alpha; without a value if none is rare enough
};

NumericalAnswer solve_numerically(const Job& job, const Context& context);

}  // namespace exactrank::engine
