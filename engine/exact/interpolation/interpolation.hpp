// Rank sums from their generating function's values at roots of unity.
#pragma once

#include "engine/exact/algorithm.hpp"
#include "engine/exact/interpolation/scheme.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

/// By a scheme of the caller's choice. With a ball, the answer holds only if `is_settled`.
Answer interpolate_by(const Scheme& scheme, const Job& job, const Context& context);

struct SchemeCost {
  SchemeCost(const Job& job, const Scheme& scheme);

  double primes;
  double per_octet;   ///< the operations of one evaluation
  double evaluation;  ///< for each prime
  double transform;   ///< the same
  Cost tally;
  Cost whole;
};

/// The quickest that fits in so many bytes; the smallest if none does.
Scheme cheapest_scheme(const Job& job, double bytes);

/// The grid has the scheme's counts, in whole words.
Answer tally_with_last_block(const Job& job, const Scheme& scheme, const Grid& grid,
                             const Context& context);

/// A count's digits have this many bits there, and the rest of their words for carries.
inline constexpr int last_block_digit_bits = 40;

}  // namespace exactrank::engine
