// From a file's bytes to its cells, whatever its format.
#pragma once

#include <optional>
#include <string>
#include <string_view>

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

/// Of text that is one fenced block. Its lines keep their numbers.
void remove_code_fence(std::string& text);

/// The first table in the text, tab-separated and on its own line numbers; empty if there is none.
std::optional<std::string> markdown_table(std::string_view text, Notes& notes);

}  // namespace exactrank::io
