#include "io/sheets/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "exactrank/errors.hpp"
#include "io/cells/notation.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"

namespace exactrank::io {
namespace {

/// How well a delimiter cuts a sample.
struct Fit {
  std::size_t rows = 0;
  std::size_t split_rows = 0;    ///< with two cells or more
  std::size_t numeric_rows = 0;  ///< of those, with a number or a missing value
  std::size_t words = 0;         ///< cells in split rows that are neither

  Fit(std::string_view sample, char delimiter) {
    const Sheet sheet(std::string(sample), delimiter, 1, true);
    rows = sheet.rows();
    for (std::size_t row = 0; row < rows; ++row) {
      if (sheet.width(row) < 2) continue;
      std::size_t own_words = 0;
      bool numeric = false;
      for (std::size_t column = 0; column < sheet.width(row); ++column) {
        const std::string_view cell = sheet.cell(row, column);
        own_words += is_word(cell) ? 1 : 0;
        numeric = numeric || !is_word(cell) || parse_measurement(cell);
      }
      ++split_rows;
      numeric_rows += numeric ? 1 : 0;
      words += std::min<std::size_t>(own_words, 50);  // so that a long header costs under a row
    }
  }

  [[nodiscard]] double score() const {
    return static_cast<double>(split_rows + numeric_rows) - 0.01 * static_cast<double>(words);
  }
};

}  // namespace

Sheet::Sheet(std::string text, char delimiter, std::size_t first_line, bool sample)
    : text_(std::move(text)), delimiter_(delimiter), line_(first_line) {
  // Growing by doubling would hold the cells three times over.
  if (delimiter != ' ') {
    cells_.reserve(1 + std::ranges::count_if(
                           text_, [delimiter](char c) { return c == delimiter || c == '\n'; }));
  }
  while (at_ < text_.size()) {
    read_row(sample);
    if (at_ < text_.size() && text_[at_++] == '\r') {
      const std::size_t next = text_.find_first_not_of('\r', at_);  // CR CR LF is one line end too
      if (next != std::string::npos && next <= at_ + 1 && text_[next] == '\n') at_ = next + 1;
    }
    ++line_;
  }
}

void Sheet::skip_blanks() {
  while (at_ < text_.size() && (text_[at_] == ' ' || (text_[at_] == '\t' && delimiter_ != '\t')))
    ++at_;
}

void Sheet::read_row(bool sample) {
  const std::size_t line = line_;
  for (read_cell(sample); !ends_line(); read_cell(sample)) {
    ++at_;
    if (cells_.size() - starts_.back() > most_columns && !sample) {
      throw LimitExceeded(fmt::format("line {} has more than {} columns", line, most_columns));
    }
  }
  while (cells_.size() > starts_.back() && cells_.back().size == 0) cells_.pop_back();
  if (cells_.size() == starts_.back()) return;
  starts_.push_back(static_cast<std::uint32_t>(cells_.size()));
  lines_.push_back(static_cast<std::uint32_t>(line));
}

void Sheet::read_cell(bool sample) {
  skip_blanks();
  const std::size_t begin = at_;
  const bool quoted = at_ < text_.size() && text_[at_] == '"';
  std::size_t end = quoted ? read_quoted(begin, sample) : begin;
  while (!ends_cell()) text_[end++] = text_[at_++];
  const std::string_view content = trimmed({text_.data() + begin, end - begin});
  cells_.push_back({static_cast<std::uint32_t>(content.data() - text_.data()),
                    static_cast<std::uint32_t>(content.size()), quoted ? 1U : 0U});
}

std::size_t Sheet::read_quoted(std::size_t end, bool sample) {
  const std::size_t opened = line_;
  for (++at_; at_ < text_.size(); text_[end++] = text_[at_++]) {
    if (text_[at_] == '"' && text_[++at_] != '"') return end;
    if (text_[at_] == '\n' || (text_[at_] == '\r' && text_[at_ + 1] != '\n')) ++line_;
  }
  if (!sample)
    throw InvalidInput(fmt::format("the quote that opens on line {} never closes", opened));
  return end;
}

// Tabs, semicolons and bars seldom stand beside numbers except as delimiters, so they win if they
// do. Commas and spaces occur inside cells too, and must be weighed.
char detect_delimiter(std::string_view text) {
  std::size_t three_lines = 0;  // which may be long, with a column for each outcome
  for (int line = 0; line < 3 && three_lines < text.size(); ++line) {
    three_lines = text.find_first_not_of("\r\n", text.find_first_of("\r\n", three_lines));
  }
  const std::string_view sample =
      text.substr(0, std::clamp<std::size_t>(three_lines, 1 << 17, 1 << 25));
  const Fit comma(sample, ',');
  const Fit space(sample, ' ');
  for (const char delimiter : {'\t', ';', '|'}) {
    const Fit fit(sample, delimiter);
    const bool splits_words = fit.rows > 1 && fit.split_rows == fit.rows && comma.numeric_rows == 0;
    if ((fit.numeric_rows > 0 || splits_words) &&
        (fit.split_rows >= comma.split_rows || 2 * fit.numeric_rows > comma.numeric_rows) &&
        (delimiter == '\t' || 4 * fit.split_rows > space.split_rows)) {
      return delimiter;
    }
  }
  if (comma.score() == space.score() && comma.numeric_rows > 0 &&
      sample.find(", ") == std::string_view::npos) {
    throw Fault(
        "the cells could be separated by commas, or by spaces with decimal commas; say which with "
        "{delimiter=comma} or {delimiter=space}");
  }
  return space.score() > comma.score() ? ' ' : ',';
}

std::string_view delimiter_name(char delimiter) {
  constexpr std::array<std::string_view, 5> names{"comma", "semicolon", "tab", "bar", "space"};
  return names.at(std::string_view(",;\t| ").find(delimiter));
}

void append_tab_separated(std::string& row, std::string_view cell) {
  cell = trimmed(cell);
  const bool quoted = cell.starts_with('"');
  if (quoted) row += '"';
  for (const char c : cell) {
    row += c == '\t' || c == '\n' || c == '\r' ? ' ' : c;
    if (quoted && c == '"') row += c;
  }
  row += quoted ? "\"\t" : "\t";
}

std::vector<std::string> split_quoted_list(const std::string& text) {
  const Sheet sheet(text, ',');
  std::vector<std::string> items;
  for (std::size_t i = 0; sheet.rows() > 0 && i < sheet.width(0); ++i)
    items.emplace_back(sheet.cell(0, i));
  return items;
}

}  // namespace exactrank::io
