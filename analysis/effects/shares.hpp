// The effects in a table of counts.
#pragma once

#include <cstddef>
#include <vector>

#include "analysis/sample.hpp"

namespace exactrank::analysis {

/// It is indexed by the group, and then the category.
using CountsTable = std::vector<std::vector<double>>;

/// Returns the distinct values, ascending.
std::vector<double> categories_in(const Sample& sample);
/// Returns the counts in the blocks from `first` to just before `end`.
CountsTable table_of(const Sample& sample, const std::vector<double>& categories, std::size_t first,
                     std::size_t end);

double cramers_v(const CountsTable& table);

/// For two groups and two categories, this adds the second category's odds ratio and difference of
/// risks, of the second group against the first. `rising` is the alternative that they are above 1
/// and 0.
void add_two_by_two(const Sample& sample, bool paired, Alternative rising, TwoSided rule,
                    TestResult& result);

/// Returns the cells whose counts are surely not what the margins expect, the least p first.
std::vector<Cell> cells_standing_out(const CountsTable& table, double alpha);

}  // namespace exactrank::analysis
