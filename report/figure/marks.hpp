// The ways to draw the values. Each returns the whole figure, and adds `key` to its own.
#pragma once

#include <string>

#include "report/figure/sheet.hpp"

namespace exactrank::report::figure {

/// A dot for each value, or where they would not fit, their density; with median and quartiles.
std::string draw_values(const Content& content, const std::string& key);

/// Each group's shares of the categories.
std::string draw_bars(const Content& content, const std::string& key);

}  // namespace exactrank::report::figure
