// The foot of a sheet: remarks, and rows that summarise the others.
#pragma once

#include <cstddef>

#include "io/cells/notation.hpp"
#include "io/sheets/sheet.hpp"

namespace exactrank::io {

/// The row after the data that begin at `first`. Remarks are left out with a note. Throws
/// `InvalidInput` for rows that seem to be summaries, unless the options say how many to leave out.
std::size_t end_of_data(const Sheet& sheet, std::size_t first, const Notation& notation,
                        const ReadOptions& options, Notes& notes);

}  // namespace exactrank::io
