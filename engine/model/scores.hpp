// A block's scores, in the forms that the algorithms need.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/model/layout.hpp"

namespace exactrank::engine {

/// Negates the scores, and reverses the order of the runs.
ScoreRuns negated(ScoreRuns runs);

/// Each observation's score, ascending.
std::vector<std::int64_t> scores_of(const Block& block);

/// The gcd of the differences of a block's scores, or 0 if all are equal.
std::int64_t score_spacing(const Block& block);
/// The gcd of those of all the blocks.
std::int64_t common_spacing(const Layout& layout);

/// For each m from 0, the sum of the m lowest scores, counted from the lowest in units of
/// `spacing`.
std::vector<int> lowest_sums(const Block& block, std::int64_t spacing);

}  // namespace exactrank::engine
