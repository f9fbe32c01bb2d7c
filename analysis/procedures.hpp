// The kinds of test. Each fills in the statistic, tails and pairs of a result whose description of
// the data is there already.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "analysis/sample.hpp"

namespace exactrank::analysis {

struct Trial {
  const kernels::Definition& definition;
  Sample& sample;
  const TestOptions& options;
  bool plan_only;
};

Plan rank_test(const Trial& trial, TestResult& result);
Plan pairwise_rank_tests(const Trial& trial, TestResult& result);
void analyse_variance(const Trial& trial, TestResult& result);
void compare_means(const Trial& trial, TestResult& result);

/// Lists the pairs in the order 0-1, 0-2, …, 1-2, …
std::vector<std::pair<std::size_t, std::size_t>> pairs_of(Pairs pairs, std::size_t groups);

/// Adjusts the tails for their number, by Bonferroni's or Holm's factors.
std::vector<Tail> adjusted(std::vector<Tail> tails, Adjustment adjustment);

/// Gives the result the tail and the size of its most extreme pair.
void summarise_pairs(TestResult& result);

/// Fills in `GroupSummary::letters`, with "a" for the groups of the highest `levels`.
void assign_letters(TestResult& result, const std::vector<double>& levels);

/// Returns Hodges and Lehmann's shift, at the test's level and sides, unless a value is infinite.
std::optional<Shift> shift_of(const Trial& trial, Alternative alternative);

}  // namespace exactrank::analysis
