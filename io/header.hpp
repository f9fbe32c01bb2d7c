// The top of a sheet: its titles, its header, and a row of units.
#pragma once

#include <cstddef>

#include "io/cells/notation.hpp"
#include "io/sheets/sheet.hpp"

namespace exactrank::io {

struct Header {
  /// Throws `InvalidInput` if the top row could as well be labels as data.
  Header(const Sheet& sheet, const Notation& notation, const ReadOptions& options, Notes& notes);

  [[nodiscard]] std::size_t first_data_row() const {
    return row + (present ? 1 : 0) + (has_units ? 1 : 0);
  }

  std::size_t row = 0;  ///< the first after the titles
  bool present = false;
  bool has_units = false;
  std::size_t shift = 0;  ///< 1 if it leaves out the column of row names, as R does
};

}  // namespace exactrank::io
