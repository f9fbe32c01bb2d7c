// Numbers as people and spreadsheets write them.
#pragma once

#include <initializer_list>
#include <optional>
#include <string_view>

namespace exactrank::io {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// No number does, so most labels are known at once.
inline bool starts_with_letter(std::string_view cell) {
  return !cell.empty() && (cell.front() | 0x20) >= 'a' && (cell.front() | 0x20) <= 'z';
}

/// Removes the first of the prefixes that the text has, if any.
bool take_prefix(std::string_view& text, std::initializer_list<std::string_view> prefixes);

/// Such as #DIV/0!
bool is_spreadsheet_error(std::string_view cell);

/// Empty, NA, NaN, a spreadsheet's error and the like.
bool is_missing(std::string_view cell);

/// With this decimal mark. The other mark, a space or an apostrophe may group the thousands.
std::optional<double> parse_number(std::string_view cell, char decimal_mark);

/// With either mark, the point first.
std::optional<double> parse_any_number(std::string_view cell);

/// Neither a number nor missing.
inline bool is_word(std::string_view cell) { return !parse_any_number(cell) && !is_missing(cell); }

/// Finds the decimal mark from all the cells that hold values. Only a cell such as 1,234 can be
/// read both ways; the others say which way the file is written.
class DecimalEvidence {
 public:
  void add(std::string_view cell);

  /// Throws `InvalidInput` if the reading of some cell is in doubt.
  [[nodiscard]] char mark(char delimiter) const;
  /// Some cells have a decimal point and some a decimal comma.
  [[nodiscard]] bool mixed() const { return point_ && comma_; }

 private:
  bool point_ = false;
  bool comma_ = false;
  bool unmarked_hundreds_ = false;
  std::string_view doubtful_;
};

}  // namespace exactrank::io
