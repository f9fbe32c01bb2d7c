// Jobs that one sweep passes through, each on the way to the next.
#pragma once

#include <cstdint>
#include <functional>

#include "engine/exact/algorithm.hpp"

namespace exactrank::engine {

/// The layout of the job that has the most blocks.
const Layout& most_blocks(Jobs jobs);

/// Whether every job's blocks are the first of those.
bool share_first_blocks(Jobs jobs);

/// Delivers `answer(job)` for each job that has this many blocks.
void deliver_at_block(Jobs jobs, std::int64_t blocks, const Deliver& deliver,
                      const std::function<Answer(const Job&)>& answer);

/// Adds the cost of every job's tally. They run one after another, so their bytes do not add up.
void add_tallies(Cost& cost, Jobs jobs, const std::function<Cost(const Job&)>& cost_of);

}  // namespace exactrank::engine
