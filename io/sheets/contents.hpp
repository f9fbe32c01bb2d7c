// From a file's bytes to its cells, whatever its format.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "io/faults.hpp"
#include "io/sheets/sheet.hpp"

namespace exactrank::io {

struct Contents {
  Sheet sheet;
  std::string format;                    ///< such as "comma-separated"
  std::string encoding;                  ///< empty for UTF-8
  bool has_points = false;               ///< its format writes numbers with decimal points
  std::set<std::size_t> time_columns{};  ///< A workbook shows numbers in these as times.
  bool is_titled = false;                ///< These are as in `Grid`.
  bool holds_counts = false;
};

Contents contents_of(std::string bytes, const ReadOptions& options, Notes& notes);

/// If the text is one fenced block of Markdown, this removes the fence. Lines keep their numbers.
void remove_code_fence(std::string& text);

/// Returns the text's first Markdown table, if any, tab-separated and on its own line numbers.
std::optional<std::string> markdown_table(std::string_view text, Notes& notes);

}  // namespace exactrank::io
