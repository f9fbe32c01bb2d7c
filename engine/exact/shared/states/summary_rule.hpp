// States that are whole summaries, for rank sums, forms and placements.
#pragma once

#include "engine/model/kernel.hpp"
#include "engine/runtime/context.hpp"
#include "engine/runtime/cost.hpp"
#include "engine/tally/count_table.hpp"

namespace exactrank::engine {

/// The cost of moving a state and its count, of this many words in all, to the next table.
inline constexpr Price summary_transition_operations{10, 14};

/// The number of allocations for each vector of rank sums.
CountTable count_rank_sums(const Layout& layout, const Context& context);

/// The same for the kernel's summary, merging what the kernel cannot tell apart.
CountTable count_summaries(const Kernel& kernel, const Context& context);

}  // namespace exactrank::engine
