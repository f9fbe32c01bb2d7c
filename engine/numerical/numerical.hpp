// Tails and critical values in floating point, each with its relative error.
#pragma once

#include <optional>
#include <string_view>

#include "engine/model/job.hpp"
#include "engine/numerical/answer.hpp"
#include "engine/numerical/shortfall.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// Returns nothing unless the generating function is a product. The errors are then bounds.
std::optional<ProductForm> product_form_of(const Kernel& kernel);

/// Returns the name of the way that the method takes, or nothing if it has none for the kernel.
std::optional<std::string_view> numerical_route(const Kernel& kernel);

/// These need a route.
Cost numerical_cost(const Job& job);
NumericalAnswer solve_numerically(const Job& job, const Context& context);

}  // namespace exactrank::engine
