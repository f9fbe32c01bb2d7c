// Treatment effects, contrasts and simultaneous intervals for one-way data.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "exactrank/test.hpp"

namespace exactrank {

struct EstimateOptions : Options {
  Rational alpha = Rational(1, 20);
  std::vector<Rational> contrast{};  ///< a coefficient for each group, summing to 0; or empty
  std::optional<int> digits{};
  std::vector<std::string> labels{};
};

/// Group `b` minus group `a`. An unbounded end is infinite.
struct PairEstimate {
  std::size_t a = 0;
  std::size_t b = 0;
  double estimate = 0;
  double low = 0;
  double high = 0;
};

struct Estimates {
  std::vector<GroupSummary> groups{};
  std::vector<double> effects{};
  std::vector<PairEstimate> pairs{};
  std::optional<double> contrast{};
  double confidence = 1;  ///< of all the intervals together: 1 minus the attained level
  Method method = Method::exact;
  std::optional<Critical> critical{};  ///< the Steel-Dwass value behind the intervals
  std::vector<std::string> notes{};
};

Estimates estimate(const Study& study, const EstimateOptions& options = {});
Plan plan_estimate(const Study& study, const EstimateOptions& options = {});
Estimates estimate(const Groups& groups, const EstimateOptions& options = {});
Plan plan_estimate(const Groups& groups, const EstimateOptions& options = {});

}  // namespace exactrank
