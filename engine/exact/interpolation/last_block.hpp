// A sum of squares from the counts of all blocks but the last.
#pragma once

#include "engine/exact/algorithm.hpp"
#include "engine/exact/interpolation/scheme.hpp"

namespace exactrank::engine {

/// The grid has the scheme's counts, in whole words.
Answer tally_with_last_block(const Job& job, const Scheme& scheme, const Grid& grid,
                             const Context& context);

/// A count's digits have this many bits there, and the rest of their words for carries.
inline constexpr int last_block_digit_bits = 40;

}  // namespace exactrank::engine
