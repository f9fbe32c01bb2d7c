// Each function returns an SVG document.
#pragma once

#include <optional>
#include <string>

#include "exactrank/exactrank.hpp"

namespace exactrank::report {

struct DistributionPlot {
  StatisticInfo info;
  Design design;
  const Distribution* null;  ///< null if there is only the continuous law
  Rational alpha;
  std::optional<Critical> upper{};
  std::optional<Critical> lower{};
  std::optional<double> observed{};
};

std::string distribution_plot(const DistributionPlot& plot);

/// A critical-difference diagram for two-sided rank comparisons; otherwise the pairs, with their
/// intervals if they have any.
std::string comparison_plot(const StatisticInfo& info, const TestResult& result);

/// A scan's observed p-values against those expected if no outcome had an effect.
std::string quantile_plot(const StatisticInfo& info, const Scan& scan, const Rational& alpha);

std::string estimate_plot(const Estimates& estimates);

}  // namespace exactrank::report
