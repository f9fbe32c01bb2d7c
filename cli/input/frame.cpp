#include "cli/input/frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/input/number.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::cli {
namespace {

constexpr std::size_t sampled_rows = 500;

struct RowMakeup {
  std::size_t filled = 0;
  std::size_t numbers = 0;
  std::size_t words = 0;
  std::size_t usual_names = 0;

  RowMakeup(const Sheet& sheet, std::size_t row) {
    for (std::size_t column = 0; row < sheet.rows() && column < sheet.width(row); ++column) {
      const std::string_view cell = sheet.cell(row, column);
      filled += cell.empty() ? 0 : 1;
      numbers += parse_any_number(cell) ? 1 : 0;
      words += is_word(cell) ? 1 : 0;
      for (const Role role : {Role::value, Role::group, Role::block})
        usual_names += is_named_like(role, cell) ? 1 : 0;
    }
  }

  [[nodiscard]] bool all_words() const { return words >= 2 && numbers == 0; }
};

/// A title is a line of words that the header below it outdoes. A header above a mistyped first row
/// of data must never pass for one, or that row would vanish in silence.
bool is_title(const Sheet& sheet, std::size_t row) {
  const RowMakeup own(sheet, row);
  const RowMakeup next(sheet, row + 1);
  if (own.words == 0 || next.filled == 0) return false;
  if (own.filled == 1) return sheet.width(row) == 1;
  if (own.usual_names >= 2 && sheet.width(row) == sheet.width(row + 1)) return false;
  const bool sentence =
      sheet.cell(row, 0).starts_with('#') || sheet.cell(row, 0).find(':') != std::string_view::npos;
  if (next.filled == 1 && next.words == 1) return sentence || own.numbers == 0;
  if (!next.all_words()) return false;
  return sentence || own.filled != next.filled || sheet.line(row + 1) > sheet.line(row) + 1 ||
         next.usual_names > own.usual_names;
}

/// Numbers in the top row that could be labels such as doses: whole and in order.
struct NumericTop {
  bool could_be_labels = true;
  bool unlike_the_rest = false;

  NumericTop(const Sheet& sheet, std::size_t top) {
    std::vector<double> labels;
    std::vector<double> rest;
    for (std::size_t column = 0; column < sheet.width(top); ++column) {
      const auto label = parse_any_number(sheet.cell(top, column));
      if (!label) continue;
      labels.push_back(*label);
      could_be_labels &= sheet.cell(top, column).find_first_of(".,") == std::string_view::npos;
      for (std::size_t row = top + 1; row < std::min(sheet.rows(), top + sampled_rows); ++row) {
        if (const auto value = parse_any_number(sheet.cell(row, column))) rest.push_back(*value);
      }
    }
    could_be_labels &= labels.size() >= 2 && rest.size() >= 2 * labels.size() &&
                       std::ranges::adjacent_find(labels, std::greater_equal()) == labels.end();
    if (!could_be_labels) return;
    const auto [low, high] = std::ranges::minmax(rest);
    const auto fractional =
        std::ranges::count_if(rest, [](double x) { return x != std::floor(x); });
    unlike_the_rest = 3 * fractional > 2 * std::ssize(rest) || labels.front() < 2 * low - high ||
                      labels.back() > 2 * high - low;
  }
};

bool detect_header(const Sheet& sheet, std::size_t top, const ReadOptions& options,
                   std::vector<std::string>& notes) {
  bool word_above_numbers = false;
  bool quoted_above_plain = false;
  for (std::size_t column = 0; column < sheet.width(top); ++column) {
    std::size_t numbers = 0;
    std::size_t words = 0;
    for (std::size_t row = top + 1; row < std::min(sheet.rows(), top + sampled_rows); ++row) {
      numbers += parse_any_number(sheet.cell(row, column)) ? 1 : 0;
      words += is_word(sheet.cell(row, column)) ? 1 : 0;
    }
    word_above_numbers |= is_word(sheet.cell(top, column)) && numbers > 0 && numbers >= words;
    quoted_above_plain |= sheet.quoted(top, column) && top + 1 < sheet.rows() &&
                          !sheet.quoted(top + 1, column) && numbers > 0 &&
                          sheet.cell(top, column).find(',') == std::string_view::npos &&
                          !sheet.cell(top + 1, column).empty();
  }
  const RowMakeup makeup(sheet, top);
  if (word_above_numbers && makeup.numbers > 0) {
    notes.push_back(
        fmt::format("Line {} mixes words and numbers, and was read as the header; if it is data, "
                    "give --header no.",
                    sheet.line(top)));
  }
  const bool above_labels = top + 1 < sheet.rows() && is_word(sheet.cell(top + 1, 0));
  const bool corner =
      above_labels && (sheet.cell(top, 0).empty() ||
                       (is_named_like(Role::block, sheet.cell(top, 0)) && makeup.filled > 2));
  if (word_above_numbers || quoted_above_plain || corner || makeup.all_words()) return true;

  const NumericTop numeric(sheet, top);
  if (numeric.unlike_the_rest && options.pattern_only) return true;
  if (numeric.unlike_the_rest) {
    throw InvalidInput(
        fmt::format("line {} could be data, or a header of numeric labels; say which with --header "
                    "yes or --header no",
                    sheet.line(top)));
  }
  if (numeric.could_be_labels && !options.pattern_only) {
    notes.push_back(
        fmt::format("Line {} was read as data; if its numbers are labels, give --header yes.",
                    sheet.line(top)));
  }
  return false;
}

/// R leaves its column of row names out of the header, and so do data with decimal commas that have
/// been cut at those commas. Row names never repeat.
bool lacks_row_name_heading(const Sheet& sheet, std::size_t header) {
  std::vector<std::string_view> names;
  std::size_t widest = 0;
  for (std::size_t row = header + 1; row < std::min(sheet.rows(), header + sampled_rows); ++row) {
    if (!sheet.quoted(row, 0) && !is_word(sheet.cell(row, 0)) &&
        sheet.cell(row, 0) != std::to_string(row - header))
      return false;
    names.push_back(sheet.cell(row, 0));
    widest = std::max(widest, sheet.width(row));
  }
  std::ranges::sort(names);
  return widest == sheet.width(header) + 1 && !sheet.cell(header, 0).empty() &&
         std::ranges::adjacent_find(names) == names.end();
}

void check_width(const Sheet& sheet, std::size_t row, std::size_t expected, bool has_header) {
  const std::size_t width = sheet.width(row);
  if (sheet.delimiter() == ' ' && width != expected) {
    throw InvalidInput(fmt::format(
        "line {} has {} cells where {} are expected, and spaces do not show which is which; write "
        "NA for "
        "missing values and quote labels that have spaces, or save the file with commas or tabs",
        sheet.line(row), width, expected));
  }
  if (has_header && width > expected) {
    throw InvalidInput(
        fmt::format("line {} has {} cells but the header has {}; name every column, and quote any "
                    "cell that holds a {}",
                    sheet.line(row), width, expected, delimiter_name(sheet.delimiter())));
  }
}

}  // namespace

bool is_named_like(Role role, std::string_view name) {
  constexpr std::array<std::string_view, 6> names{
      " value values y response score result measurement outcome ",
      " group groups treatment treatments trt dose condition method algorithm arm level ind ",
      " block blocks subject subjects subj participant patient judge rater dataset ",
      " id row index obs observation no # nr rep replicate run case unnamed ",
      " control ctrl placebo baseline before untreated ",
      " total totals sum mean average avg median sd "};
  if (name.size() > 40) return false;
  std::string word = folded(name);
  word.erase(std::min(word.size(), word.find_first_of("([:")));  // units, and "Unnamed: 0"
  for (const std::string_view suffix : {"_id", " id", ".id", "_name", " name", "."}) {
    if (word.ends_with(suffix)) word.erase(word.size() - suffix.size());
  }
  word = trimmed(word);
  return !word.empty() && word.find(' ') == std::string::npos &&
         names.at(static_cast<std::size_t>(role)).find(" " + word + " ") != std::string_view::npos;
}

std::string FrameColumn::title() const {
  return name.empty() ? fmt::format("column {}", index + 1)
                      : fmt::format("column {} ('{}')", index + 1, shortened(name));
}

Frame::Frame(const Sheet& whole, const ReadOptions& options, std::vector<std::string>& notes)
    : sheet(&whole) {
  if (whole.rows() == 0) throw InvalidInput("there are no data: the file is empty");
  while (title_rows < 100 && is_title(whole, title_rows)) ++title_rows;
  has_header = options.header ? *options.header : detect_header(whole, title_rows, options, notes);
  first_row = title_rows + (has_header ? 1 : 0);
  if (rows() == 0) throw InvalidInput("there are no data below the header");

  const std::size_t shift = has_header && lacks_row_name_heading(whole, title_rows) ? 1 : 0;
  const std::size_t expected = whole.width(title_rows) + shift;
  for (std::size_t index = 0; index < expected; ++index) {
    columns.push_back({index, has_header && index >= shift
                                  ? tidy_label(whole.cell(title_rows, index - shift))
                                  : ""});
  }
  for (std::size_t row = first_row; row < whole.rows(); ++row) {
    check_width(whole, row, expected, has_header);
    for (std::size_t index = 0; index < whole.width(row); ++index) {
      if (index == columns.size()) columns.push_back({index, ""});
      const std::string_view own = whole.cell(row, index);
      if (!is_missing(own))
        ++(parse_any_number(own) ? columns[index].numbers : columns[index].words);
    }
  }
  std::erase_if(columns, [](const FrameColumn& column) {
    return column.name.empty() && column.numbers + column.words == 0;
  });
  if (columns.empty()) throw InvalidInput("there are no data: every cell is missing");
}

}  // namespace exactrank::cli
