// A sheet with its titles passed over, its header found, and its columns described.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "cli/input/dataset.hpp"

namespace exactrank::cli {

struct FrameColumn {
  std::size_t index;  ///< in the sheet's data rows
  std::string name;   ///< empty if it has none
  std::size_t numbers = 0;
  std::size_t words = 0;

  /// A few mistyped cells do not make it a column of labels.
  [[nodiscard]] bool numeric() const { return numbers > 0 && numbers >= words; }
  [[nodiscard]] std::string title() const;
};

struct Frame {
  Frame(const Sheet& whole, const ReadOptions& options, std::vector<std::string>& notes);

  [[nodiscard]] std::size_t rows() const { return sheet->rows() - first_row; }
  [[nodiscard]] std::size_t line(std::size_t row) const { return sheet->line(first_row + row); }
  [[nodiscard]] std::string_view cell(std::size_t row, const FrameColumn& column) const {
    return sheet->cell(first_row + row, column.index);
  }

  const Sheet* sheet;
  std::size_t title_rows = 0;
  bool has_header = false;
  std::size_t first_row = 0;
  std::vector<FrameColumn> columns;  ///< without those that have neither a name nor a cell
};

enum class Role { value, group, block, row_name, control, summary };

/// Whether people usually give a column, or for `summary` a row, of that role this name.
bool is_named_like(Role role, std::string_view name);

}  // namespace exactrank::cli
