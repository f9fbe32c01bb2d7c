// By how much groups differ: shifts and the probability of superiority, with their intervals.
#pragma once

#include <cstdint>
#include <vector>

#include "analysis/effects/differences.hpp"
#include "analysis/observed.hpp"
#include "analysis/procedures.hpp"

namespace exactrank::analysis {

/// Whether the test ranks two samples against each other, in strata or not.
bool compares_two_samples(const kernels::Definition& definition, const Sample& sample);

Effect effect_of_groups(const kernels::Definition& definition, const Sample& sample,
                        const Observed& observed);

/// Returns Bonferroni's level. If Holm's steps reject more pairs, it returns the level of the last
/// step that rejected, which every such pair meets and no other does.
Rational level_of_each_pair(const TestResult& result);

/// These give each pair of a comparison, or a test of two groups, its effects.
void add_pair_effects(const Trial& trial, const std::vector<Column>& columns, TestResult& result);
void add_two_group_effects(const Trial& trial, const std::vector<Column>& columns,
                           TestResult& result);

/// An effect whose interval is a large-sample one, and the values that it can take.
struct Bounded {
  double& low;
  double& high;
  double estimate;
  double least;
  double most;
};
/// Moves the end that is next to the middle, if need be, so that the interval leaves the middle out
/// just if the test rejects.
void agree_with_test(const Bounded& effect, const Tail& test, bool reject,
                     const TestResult& result);

/// Of b over a. Each end of the interval misses with the chance `miss`.
Superiority superiority_of(const Column& a, const Column& b, double miss);

}  // namespace exactrank::analysis
