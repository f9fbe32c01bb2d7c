// Small two-sample and paired designs, whose counts fit one machine word.
#pragma once

#include <optional>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

std::optional<Cost> subset_sums_cost(Jobs jobs);
void count_subset_sums(Jobs jobs, const Context& context, const Deliver& deliver);

}  // namespace exactrank::engine
