// Making, scaling and comparing tails: exactly, where they have counts.
#pragma once

#include <cstddef>

#include "exactrank/distribution.hpp"

namespace exactrank::inference {

Tail exact_tail(const BigInt& count, const BigInt& total);
Tail tail_from_log(double log_p, Method method);

/// The chance of either of two exclusive events, found by one method for one design.
Tail plus(Tail tail, const Tail& other);
/// `factor` times the tail and its interval, each at most 1.
Tail times(Tail tail, std::size_t factor);

bool is_smaller(const Tail& a, const Tail& b);
bool is_at_most(const Tail& tail, const Rational& alpha);

}  // namespace exactrank::inference
