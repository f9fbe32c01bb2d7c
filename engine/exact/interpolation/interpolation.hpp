// Rank sums from their generating function's values at roots of unity.
#pragma once

#include "engine/exact/algorithm.hpp"
#include "engine/exact/interpolation/scheme.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// Interpolates by the caller's scheme. With a ball, the answer holds only if `is_settled`.
Answer interpolate_by(const Scheme& scheme, const Job& job, const Context& context);

/// What each part of an interpolation is expected to take.
struct SchemeCost {
  SchemeCost(const Job& job, const Scheme& scheme);

  double primes;
  double per_octet;   ///< the operations of one evaluation
  double evaluation;  ///< for each prime
  double transform;   ///< for each prime
  Cost tally;
  Cost whole;
};

/// Returns the quickest scheme that fits in so many bytes, or the smallest if none does.
Scheme cheapest_scheme(const Job& job, double bytes);

/// Answers for a sum of squares from a grid of the counts of all blocks but the last, in whole
/// words.
Answer tally_with_last_block(const Job& job, const Scheme& scheme, const Grid& grid,
                             const Context& context);

/// There, a count's digits have this many bits, and the rest of their words for carries.
inline constexpr int last_block_digit_bits = 40;

}  // namespace exactrank::engine
