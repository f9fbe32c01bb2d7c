// A sheet's rows of data, with its columns named and described.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/margins.hpp"

namespace exactrank::io {

struct FrameColumn {
  std::size_t index;   ///< in the sheet's data rows
  std::string name{};  ///< empty if it has none
  std::string unit{};  ///< from a row of units
  std::size_t values = 0;
  std::size_t numbers = 0;  ///< of those, the plain ones
  std::size_t levels = 0;   ///< and the graded words
  std::size_t words = 0;
  bool fixed = false;  ///< The option `where` leaves it one entry.

  /// A few mistyped cells do not make it a column of labels.
  [[nodiscard]] bool numeric() const { return values > 0 && values >= words; }
  [[nodiscard]] std::string title() const;
  [[nodiscard]] std::string label() const { return name.empty() ? title() : name; }
};

class Frame {
 public:
  Frame(const Sheet& whole, const ReadOptions& options, Notes& notes);

  [[nodiscard]] std::size_t rows() const { return sheet_rows_.size(); }
  [[nodiscard]] std::size_t line(std::size_t row) const { return sheet->line(sheet_rows_[row]); }
  [[nodiscard]] std::string_view cell(std::size_t row, const FrameColumn& column) const {
    return sheet->cell(sheet_rows_[row], column.index);
  }
  [[nodiscard]] bool quoted(std::size_t row, const FrameColumn& column) const {
    return sheet->quoted(sheet_rows_[row], column.index);
  }

  /// Null unless just one has the name.
  [[nodiscard]] const FrameColumn* find_column(const std::string& name) const;
  /// By name or by number; `option` is for the error.
  [[nodiscard]] const FrameColumn& column_named(const std::string& option,
                                                const std::string& name) const;
  /// Returns one column, or several that the option lists with commas.
  [[nodiscard]] std::vector<const FrameColumn*> columns_named(const std::string& option,
                                                              const std::string& names) const;
  /// Returns what an option would call the column.
  [[nodiscard]] std::string argument_for(const FrameColumn& column) const;
  [[nodiscard]] std::string listing() const;

  const Sheet* sheet;
  Notation notation;
  Header header;
  std::vector<FrameColumn> columns;  ///< without those that have neither a name nor a cell

 private:
  void keep_rows_where(const ReadOptions& options);
  void count_kinds();

  std::vector<std::uint32_t> sheet_rows_;
};

}  // namespace exactrank::io
