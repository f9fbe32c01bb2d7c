// The top of a sheet, with its titles, header and units; and its foot, with remarks and summaries.
#pragma once

#include <cstddef>

#include "io/cells/notation.hpp"
#include "io/sheets/sheet.hpp"

namespace exactrank::io {

struct Header {
  /// Throws `InvalidInput` if the top row could as well be labels as data.
  Header(const Sheet& sheet, const Notation& notation, const ReadOptions& options, Notes& notes);

  [[nodiscard]] std::size_t first_data_row() const {
    return row + (present ? 1 : 0) + (has_units ? 1 : 0) + annotations;
  }

  std::size_t row = 0;  ///< the first after the titles
  bool present = false;
  bool has_units = false;
  std::size_t annotations = 0;  ///< So many rows below it describe the columns.
  /// In a grouped table, each name from the column `first_span` on spans so many replicates.
  std::size_t span = 1;
  std::size_t first_span = 0;
  std::size_t shift = 0;  ///< 1 if it leaves out the column of row names, as R does
};

/// The row after the data that begin at `first`. Remarks are left out with a note. Throws
/// `InvalidInput` for rows that seem to be summaries, unless the options say how many to leave out.
std::size_t end_of_data(const Sheet& sheet, std::size_t first, const Notation& notation,
                        const ReadOptions& options, Notes& notes);

}  // namespace exactrank::io
