// From a file's bytes to its cells, whatever its format.
#pragma once

#include <string>

#include "io/faults.hpp"
#include "io/sheets/sheet.hpp"

namespace exactrank::io {

struct Contents {
  Sheet sheet;
  std::string format;       ///< such as "comma-separated"
  std::string encoding;     ///< empty for UTF-8
  bool has_points = false;  ///< its format writes numbers with decimal points
};

Contents contents_of(std::string bytes, const ReadOptions& options, Notes& notes);

}  // namespace exactrank::io
