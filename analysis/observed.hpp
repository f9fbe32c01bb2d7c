// What the data give to a rank test. Every such test is an upper tail. The other direction is the
// same test on negated data; a two-sided test of a statistic with a centre folds its lower half
// onto its upper, or else doubles the smaller of the two directions' tails.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/sample.hpp"
#include "inference/problem.hpp"

namespace exactrank::analysis {

/// One upper tail that a test needs. The query's thresholds are the test's, and then each pair's.
struct Side : inference::Query {
  bool negated = false;
};

struct Observed {
  Design design;
  Value value{};
  bool first_is_lower = false;  ///< This gives the sign of a two-sided test of two groups.
  std::optional<Rational> centre{};
  double highest = 0;                ///< The statistic could be no higher without ties.
  std::vector<Value> pair_values{};  ///< in the order of `pairs_of`
  std::vector<std::size_t> peaks{};
  std::vector<engine::Coordinate> summary{};  ///< This is the last side's, with the groups in these
  std::vector<std::size_t> places{};          ///< places.
  std::vector<Side> sides{};  ///< one; or if the p is doubled, the upper and the lower
};

/// Returns the summary of the data, or of the negated data, with the groups in these places.
using Summarise =
    std::function<std::vector<engine::Coordinate>(const Side&, const std::vector<std::size_t>&)>;

/// Returns that function for a sample of groups, which it leaves as it was.
Summarise summariser_of(Sample& sample, const kernels::Definition& definition);

/// This is the part of `observe_statistic` that every family shares.
Observed observe_design(const kernels::Definition& definition, Design design,
                        const Summarise& summarise, Alternative alternative,
                        const TestOptions& options, const Observed* like);

/// The sample is left as it was. If `like` is of the same test and design, its kernels serve again.
Observed observe_statistic(const kernels::Definition& definition, Sample& sample,
                           Alternative alternative, const TestOptions& options,
                           const Observed* like = nullptr);

/// Returns all that a kernel may depend on, and that can differ between samples for one test.
std::string design_bytes(const kernels::Definition& definition, const Observed& observed);

/// Returns the p, from the tail of each side.
Tail of_sides(std::span<const Tail> tails);

struct Effect {
  Measure size;
  int highest = -1;  ///< The group whose values tend highest, as in `Scan`.
};

/// Returns the place of the largest level, or −1 if several share it.
int place_of_highest(const std::vector<double>& levels);

}  // namespace exactrank::analysis
