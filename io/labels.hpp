// The distinct labels of a column, in order of first appearance.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "exactrank/study.hpp"
#include "io/frame.hpp"

namespace exactrank::io {

/// A row has one of these in place of a label's place, if it has none or is not wanted.
inline constexpr std::uint32_t no_label = std::numeric_limits<std::uint32_t>::max();
inline constexpr std::uint32_t passed_over = no_label - 1;

/// Labels that differ only in spacing or in how accents are encoded are one. So, with a note, are
/// those that differ only in case, unless that would leave a single label (AA, Aa and aa).
Labels read_labels(const Frame& frame, const FrameColumn& column, bool keep_case, Notes& notes);

/// Returns a label for each combination of these columns' labels.
Labels read_labels(const Frame& frame, const std::vector<const FrameColumn*>& columns,
                   bool keep_case, Notes& notes);

/// Keeps the labels at these places, in this order. The rows of the others are `passed_over`.
void keep_labels(Labels& labels, const std::vector<std::uint32_t>& kept);

/// Keeps the labels that the option names, in their order, and passes over the other rows.
Labels selected(Labels all, const std::vector<std::string>& select,
                const std::string& option = "select");

/// `option` names the argument in the error for an unknown label.
std::size_t find_label(const std::vector<std::string>& labels, const std::string& option,
                       const std::string& label);

}  // namespace exactrank::io
