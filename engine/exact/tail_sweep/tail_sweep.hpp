// One tail of a maximum over pairs, and what the search for a threshold shares with its cost.
#pragma once

#include "engine/exact/shared/states/state_cost.hpp"
#include "engine/model/kernel.hpp"
#include "engine/runtime/context.hpp"

namespace exactrank::engine {

/// States have 16-bit coordinates.
inline constexpr Coordinate largest_pair_coordinate = 16'000;
inline constexpr std::size_t most_pair_groups = 8;

/// The most that the runs from `first` on can add to the tie correction of a pair with `values`
/// left.
Coordinate most_ties(const Counts& runs, std::size_t first, int values);

/// How many allocations have a pair with W·|W| ≥ `signed_square`.
BigInt count_reaching(const Kernel& kernel, const Rational& signed_square, const Context& context);

/// Roughly the threshold whose tail is p: a first guess for the search, and for its cost.
double guess_threshold(const Kernel& kernel, double p);

/// The cost of moving one state to the next table.
double pair_transition_operations(const Kernel& kernel);

/// The model of the sweep for one threshold.
StateModel tail_model(const Kernel& kernel, double threshold);

/// Roughly how many sweeps the question takes.
double expected_sweeps(const Job& job);

}  // namespace exactrank::engine
