// What each part of an interpolation is expected to take.
#pragma once

#include "engine/exact/interpolation/scheme.hpp"
#include "engine/runtime/cost.hpp"

namespace exactrank::engine {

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

}  // namespace exactrank::engine
