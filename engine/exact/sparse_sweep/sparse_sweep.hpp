// Any rank sums, forms or placements, by merging equal summaries.
#pragma once

#include <vector>

#include "engine/exact/shared/states/state_cost.hpp"

namespace exactrank::engine {

/// The blocks that add to each part of the kernel's summary.
std::vector<Layout> parts_of(const Kernel& kernel);

/// For a one-way design.
StateModel sparse_model(const Kernel& kernel);

}  // namespace exactrank::engine
