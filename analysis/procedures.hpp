// The kinds of test. Each fills in the statistic, tails and pairs of a result whose description of
// the data is there already.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "analysis/sample.hpp"
#include "inference/budgets.hpp"
#include "inference/problem.hpp"

namespace exactrank::analysis {

enum class Extent { plan, brief, whole };

struct Trial {
  const kernels::Definition& definition;
  Sample& sample;
  const TestOptions& options;
  Extent extent;
  bool graded = false;  ///< This is `Study::graded`.
  /// A rank test leaves here the boundary of its rejection region, if it has one.
  std::optional<inference::Boundary> boundary{};
};

Plan rank_test(Trial& trial, TestResult& result);
Plan pairwise_rank_tests(const Trial& trial, TestResult& result);
void analyse_variance(const Trial& trial, TestResult& result);
void compare_means(const Trial& trial, TestResult& result);

/// A simulation that never reached the value gives only a bound. Unless it was asked for, the
/// large-sample p takes its place if that lies below the bound.
bool gives_way_to_law(const Tail& tail, double large_sample_log10_p, const Options& options);
/// Says so in the notes.
void note_law(TestResult& result);

/// A large-sample p is taken to be on the right side of alpha if it is so many times smaller.
inline constexpr double clear_factor = 10;

struct SecondOpinion {
  std::vector<Tail> tails;  ///< These are the test's, and then each pair's.
  std::optional<Alternative> direction;
};
/// Runs a rank test within this budget, which must allow the large-sample law.
SecondOpinion quick_test(const kernels::Definition& definition, Sample sample,
                         Alternative alternative, const TestOptions& options,
                         const inference::Budget& budget);
/// Runs another rank test, with only as much work as it takes to place its p against alpha.
SecondOpinion second_opinion(const kernels::Definition& definition, Sample sample,
                             Alternative alternative, const TestOptions& options);

/// Lists the pairs in the order 0-1, 0-2, …, 1-2, …
std::vector<std::pair<std::size_t, std::size_t>> pairs_of(Pairs pairs, std::size_t groups);

/// Adjusts the tails for their number, by Bonferroni's or Holm's factors.
std::vector<Tail> adjusted(std::vector<Tail> tails, Adjustment adjustment);

/// Gives the result the tail and the size of its most extreme pair.
void summarise_pairs(TestResult& result);

/// Fills in `GroupSummary::letters`, with "a" for the groups of the highest `levels`.
void assign_letters(TestResult& result, const std::vector<double>& levels);

/// Returns the fewest values in each group, or blocks, with which an untied design of the same kind
/// has a critical value. It gives up if that is not quick to find.
std::optional<int> sufficient_size(const kernels::Definition& definition, const Design& design,
                                   bool folded, const Rational& alpha, const Options& options);

}  // namespace exactrank::analysis
