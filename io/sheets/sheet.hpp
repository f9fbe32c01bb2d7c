// Delimited text, cut into cells.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace exactrank::io {

/// Rows with nothing in them are left out, and so are the empty cells that end a row.
class Sheet {
 public:
  static constexpr std::size_t most_columns = 2'000'000;

  /// A space as the delimiter stands for any run of spaces and tabs. Throws `InvalidInput` for a
  /// quote that never closes, unless the text is only a sample.
  Sheet(std::string text, char delimiter, std::size_t first_line = 1, bool sample = false);

  [[nodiscard]] char delimiter() const { return delimiter_; }
  [[nodiscard]] std::size_t rows() const { return lines_.size(); }
  [[nodiscard]] std::size_t line(std::size_t row) const { return lines_[row]; }
  [[nodiscard]] std::size_t width(std::size_t row) const { return starts_[row + 1] - starts_[row]; }
  /// Trimmed and unquoted; empty beyond the row's end.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const {
    if (column >= width(row)) return {};
    const Cell& own = cells_[starts_[row] + column];
    return {text_.data() + own.begin, own.size};
  }
  [[nodiscard]] bool quoted(std::size_t row, std::size_t column) const {
    return column < width(row) && cells_[starts_[row] + column].quoted != 0;
  }

 private:
  struct Cell {
    std::uint32_t begin;
    std::uint32_t size : 31;
    std::uint32_t quoted : 1;
  };

  [[nodiscard]] bool ends_line() const {
    return at_ == text_.size() || text_[at_] == '\n' || text_[at_] == '\r';
  }
  [[nodiscard]] bool ends_cell() const {
    return ends_line() || text_[at_] == delimiter_ || (delimiter_ == ' ' && text_[at_] == '\t');
  }
  void skip_blanks();
  void read_row(bool sample);
  void read_cell(bool sample);
  /// Moves the quoted text down to `end`, and returns its new end.
  std::size_t read_quoted(std::size_t end, bool sample);

  std::string text_;
  char delimiter_;
  std::size_t at_ = 0;
  std::size_t line_;
  std::vector<Cell> cells_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<std::uint32_t> lines_;
};

/// Throws `InvalidInput` if two delimiters fit equally well.
char detect_delimiter(std::string_view text);

std::string_view delimiter_name(char delimiter);

/// Adds the cell and a tab, in a form that a `Sheet` reads back on one line.
void append_tab_separated(std::string& row, std::string_view cell);

/// Splits at commas outside double quotes.
std::vector<std::string> split_quoted_list(const std::string& text);

}  // namespace exactrank::io
