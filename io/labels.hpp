// The distinct labels of a column, in order of first appearance.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "io/frame.hpp"

namespace exactrank::io {

struct Labels {
  static constexpr std::uint32_t missing = std::numeric_limits<std::uint32_t>::max();
  static constexpr std::uint32_t passed_over = missing - 1;  ///< its label was not selected

  std::vector<std::string> names;
  std::vector<std::uint32_t> of_row;
};

/// Labels that differ only in spacing or in how accents are encoded are one. So, with a note, are
/// those that differ only in case, unless that would leave a single label (AA, Aa and aa).
Labels read_labels(const Frame& frame, const FrameColumn& column, bool keep_case, Notes& notes);

/// Keeps the selected labels, in their order.
Labels selected(Labels all, const std::vector<std::string>& select);

/// `option` names the argument in the error for an unknown label.
std::size_t find_label(const std::vector<std::string>& labels, const std::string& option,
                       const std::string& label);

}  // namespace exactrank::io
