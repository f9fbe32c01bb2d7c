// The interval of a shift, which holds the shifts that a test does not reject.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "analysis/effects/differences.hpp"
#include "exactrank/test.hpp"
#include "inference/problem.hpp"

namespace exactrank::analysis {

/// The ends of an interval are the differences at this place from each end, and it is unbounded if
/// that is not above 0. Each end misses with the chance `miss`.
struct Depth {
  double place = 0;
  double miss = 0;
  Method method = Method::exact;
};

/// Returns the depth for an untied test that counts the positive ones among so many differences.
/// `share` is its share of the work that one result may spend on intervals.
Depth depth_by_count(const kernels::Definition& test, const Design& untied, const Rational& miss,
                     double differences, const Options& options, double share);
/// This is for groups of m and n untied values, where Steel and Dwass's W* has the critical value
/// w.
Depth depth_by_deviate(std::int64_t m, std::int64_t n, const Value& w);
Depth depth_by_law(const Differences& differences, double miss);

/// Returns the median of the differences, and the ends at this depth that the alternative bounds.
Shift shift_at(const Differences& differences, const Depth& depth, Alternative alternative);

/// A test of whether one column exceeds another by a given shift.
struct ShiftTest {
  const kernels::Definition& definition;
  const Column& first;
  const Column& second;
  TestOptions options;  ///< They have its level and its alternative.
  double share = 1;     ///< This is its share of the work, as for `depth_by_count`.
};

/// Returns the interval by running the test at shifts near the depth, given the ties at each. If
/// the data are too many for that, it returns the interval at the depth.
Shift inverted_shift(const ShiftTest& test, const Differences& differences, const Depth& depth);

/// Makes sure that the interval leaves out `null` just if the test rejected it, which is in doubt
/// only if they had different methods. Returns nothing if no shift is left.
std::optional<Shift> beside_decision(Shift shift, double null, bool reject, bool above);

}  // namespace exactrank::analysis
