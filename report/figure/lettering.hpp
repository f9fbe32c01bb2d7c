// How much room words take in a figure.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace exactrank::report::figure {

/// At four units to a millimetre, these are 7.8 and 7.1 points.
inline constexpr int label_size = 11;
inline constexpr int small_size = 10;
inline constexpr double line_height = 13;

double width_of(std::string_view text, int size = label_size);
double widest(const std::vector<std::string>& texts, int size = label_size);

/// Breaks lines after spaces and hyphens. A word that is too wide is broken too if `within_words`,
/// and otherwise left wider than `room`.
std::vector<std::string> wrapped(std::string_view text, double room, int size = label_size,
                                 bool within_words = true);

}  // namespace exactrank::report::figure
