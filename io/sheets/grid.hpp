// One sheet of a workbook in any format, on its way to being delimited text.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "io/faults.hpp"

namespace exactrank::io {

/// Rows and columns are counted from 0.
struct Address {
  std::size_t row = 0;
  std::size_t column = 0;

  bool operator<(const Address& other) const {
    return row != other.row ? row < other.row : column < other.column;
  }
};

enum class NumberFormat { plain, percent, time, date };

class Grid {
 public:
  void put_text(Address at, std::string text);
  /// The number is written with a decimal point. A time is in days.
  void put_number(Address at, std::string_view number, NumberFormat format = NumberFormat::plain);
  /// A label that is merged down several rows belongs to each of them.
  void merge_down(Address first, std::size_t last_row);
  void refuse_formula(std::size_t row);

  [[nodiscard]] std::size_t cells() const { return cells_.size(); }
  [[nodiscard]] std::size_t numbers() const { return numbers_; }
  [[nodiscard]] const std::set<std::size_t>& time_columns() const { return time_columns_; }

  /// Returns tab-separated text with a line for each row, or throws the sheet's fault. Numbers are
  /// written as the cells of text beside them are: with this decimal mark, and as percentages if
  /// any text is one.
  [[nodiscard]] std::string text(char decimal_mark, Notes& notes) const;

  bool has_hidden = false;
  bool is_titled = false;     ///< The format says that the first row names the columns,
  bool holds_counts = false;  ///< or that the cells are counts.
  std::string fault;          ///< This says why the sheet cannot be used, if so.
  Notes remarks;

 private:
  struct Cell {
    std::string text;
    std::optional<NumberFormat> format;  ///< Only a number has one.
  };

  void put(Address at, Cell cell);

  std::map<Address, Cell> cells_;
  std::set<std::size_t> time_columns_;
  std::size_t numbers_ = 0;
  std::size_t bytes_ = 0;
  std::size_t merged_rows_ = 0;
  bool has_merged_ = false;
  bool has_percent_text_ = false;
};

}  // namespace exactrank::io
