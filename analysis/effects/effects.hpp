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

/// These give each pair of a comparison, or a test of two groups, its effects.
void add_pair_effects(const Trial& trial, const std::vector<Column>& columns, TestResult& result);
void add_two_group_effects(const Trial& trial, const std::vector<Column>& columns,
                           TestResult& result);

/// Moves the end of an interval that is next to the null value, so that it leaves that out just if
/// the test rejects. `above` says on which side the test finds the effect.
void agree_with_test(double& low, double& high, double null, bool reject, bool above);

/// Of b over a. Each end of the interval misses with the chance `miss`.
Superiority superiority_of(const Column& a, const Column& b, double miss);

/// An interval runs from the `place`-th lowest difference to the `place`-th highest, and is
/// unbounded if `place` is below 1. Each end misses with the chance `miss`.
struct Depth {
  std::int64_t place = 0;
  double miss = 0;
  Method method = Method::exact;
};

/// Returns the untied law by the first method that is quick. `share` is this law's share of the
/// work that one result may spend on intervals.
inference::SharedNull untied_law(Statistic statistic, const Design& design, const Rational& alpha,
                                 const Options& options, double share = 1);

/// For a test that counts how many of `differences` are positive.
Depth depth_by_count(const inference::NullDistribution& law, const Rational& miss,
                     std::int64_t differences);

/// For groups of m and n values, where Steel and Dwass's W* has the critical value w.
std::int64_t depth_by_deviate(std::int64_t m, std::int64_t n, const Value& w);

/// The median of the differences, with the interval on the sides that the alternative bounds.
Shift shift_of(const Differences& differences, const Depth& depth, Alternative alternative);
/// The same of Walsh's averages of the differences b less a, with one value of each in a block.
Shift walsh_shift_of(const Column& a, const Column& b, const Depth& depth, Alternative alternative);

}  // namespace exactrank::analysis
