// The list of exact algorithms.
#pragma once

#include <span>
#include <string_view>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

std::span<const Algorithm> all_algorithms();

/// Null if no algorithm has the name.
const Algorithm* find_algorithm(std::string_view name);

/// Null for "auto". Throws `InvalidInput` if no algorithm has the name.
const Algorithm* algorithm_named(std::string_view name);

}  // namespace exactrank::engine
