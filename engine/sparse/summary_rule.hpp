// States that are whole summaries, for rank sums and forms.
#pragma once

#include "engine/core/kernel.hpp"
#include "engine/count_table.hpp"
#include "engine/run/context.hpp"

namespace exactrank::engine {

/// The number of allocations for each vector of rank sums.
CountTable count_rank_sums(const Layout& layout, const Context& context);

/// The same for the kernel's summary, merging what the kernel cannot tell apart.
CountTable count_summaries(const Kernel& kernel, const Context& context);

}  // namespace exactrank::engine
