// The reference algorithm, which visits every allocation.
#pragma once

#include <optional>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

std::optional<Cost> enumerate_cost(Jobs jobs);
void enumerate(Jobs jobs, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
