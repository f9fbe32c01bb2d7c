// What a test that rejects may claim. It shows only that the groups are not alike, so a direction
// is named only if a second test agrees, which allows for the other ways in which they may differ.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/procedures.hpp"

namespace exactrank::analysis {

/// Adds the claim that one of two groups is the higher, or that there is a trend, if the result has
/// a direction.
void claim_direction(const kernels::Definition& definition, const std::string& about,
                     TestResult& result);

/// Adds those claims of a test or a comparison of groups that stand up, and else the doubt.
void claim_of_groups(const Trial& trial, TestResult& result);

/// Returns the tail of Welch's t for two groups, on the side that the alternative names.
Tail welch_tail(const Groups& groups, Alternative alternative, double alpha);

/// Returns how high each group lies, by its values or else by its ranks. Where the blocks hold the
/// groups unequally, their own levels are taken out. It is empty if no chain of blocks joins them.
std::vector<double> levels_of(const Sample& sample, bool by_values);

/// Whether every block holds as many of each group as the first does.
bool is_balanced(const Sample& sample);

}  // namespace exactrank::analysis
