// The ways to draw the values. Each returns the whole figure, and adds any `key` to its own.
#pragma once

#include <string>
#include <vector>

#include "report/figure/plane.hpp"
#include "report/figure/sheet.hpp"

namespace exactrank::report::figure {

/// A dot for each value, or where they would not fit, their density; with median and quartiles.
std::string draw_values(const Content& content, const std::string& key);

/// Each group's shares of the categories.
std::string draw_bars(const Content& content, const std::string& key);

/// A dot for each unit, with the first variable across.
std::string draw_scatter(const Plane& plane, const Groups& variables);

/// Each group's empirical distribution function, across these values.
std::string draw_distribution_functions(const Plane& plane, const Extent& values,
                                        const Content& content);

/// Each group's Kaplan-Meier curve from the time `start`, with the numbers at risk.
std::string draw_survival(const Plane& plane, double start,
                          const std::vector<GroupSummary>& groups);

}  // namespace exactrank::report::figure
