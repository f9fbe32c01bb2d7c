#include "io/margins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "exactrank/errors.hpp"
#include "io/cells/names.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"

namespace exactrank::io {
namespace {

constexpr std::size_t sampled_rows = 500;
constexpr std::size_t sampled_columns = 200;  ///< whose names are looked at

/// A sheet's cells, as values or words.
struct Cells {
  const Sheet* sheet;
  const Notation* notation;

  [[nodiscard]] std::size_t count_below(std::size_t top, std::size_t column, CellKind kind,
                                        std::size_t rows = sampled_rows) const {
    std::size_t count = 0;
    for (std::size_t row = top + 1; row < std::min(sheet->rows(), top + rows); ++row)
      count += notation->kind(sheet->cell(row, column)) == kind ? 1 : 0;
    return count;
  }

  /// "10 mg" above plain numbers is a label.
  [[nodiscard]] bool is_label(std::size_t row, std::size_t column) const {
    const std::string_view cell = sheet->cell(row, column);
    const CellKind kind = notation->kind(cell);
    if (kind != CellKind::measurement) return kind == CellKind::word;
    const std::optional<Measurement> own = parse_measurement(cell);
    return own && !own->unit.empty() && count_below(row, column, kind, 10) == 0 &&
           row + 1 < sheet->rows();
  }

  [[nodiscard]] bool mostly_values_below(std::size_t top, std::size_t column) const {
    const std::size_t values = count_below(top, column, CellKind::number) +
                               count_below(top, column, CellKind::measurement) +
                               count_below(top, column, CellKind::level);
    return values > 0 && values >= count_below(top, column, CellKind::word);
  }
};

struct RowMakeup {
  std::size_t filled = 0;
  std::size_t values = 0;
  std::size_t words = 0;
  std::size_t usual_names = 0;

  RowMakeup(const Cells& cells, std::size_t row) {
    for (std::size_t column = 0; row < cells.sheet->rows() && column < cells.sheet->width(row);
         ++column) {
      const std::string_view cell = cells.sheet->cell(row, column);
      filled += cell.empty() ? 0 : 1;
      if (cells.notation->kind(cell) != CellKind::missing)
        ++(cells.is_label(row, column) ? words : values);
      if (column >= sampled_columns) continue;
      for (const Meaning role : {Meaning::value, Meaning::group, Meaning::block})
        usual_names += is_named_like(role, cell) ? 1 : 0;
    }
  }

  [[nodiscard]] bool all_words() const { return words >= 2 && values == 0; }
};

/// It has no value, and a unit above each column of values that it has anything above. A word that
/// is not known counts as a unit where it cannot be a mistyped value: the row has no label although
/// the others do, or it has the one word throughout, and that is not a word for a nondetect.
bool is_units_row(const Cells& cells, std::size_t row) {
  const Sheet& sheet = *cells.sheet;
  if (row + 1 >= sheet.rows() || RowMakeup(cells, row).values > 0) return false;
  const std::string_view last = sheet.cell(row, sheet.width(row) - 1);
  const bool unlabelled =
      sheet.cell(row, 0).empty() && cells.is_label(row + 1, 0) && RowMakeup(cells, row).filled == 1;
  bool alike = sheet.width(row) > 2 && last.size() > 1 &&
               std::ranges::count(std::array{"nd", "n.d.", "bdl", "blq", "loq", "lod", "missing"},
                                  folded(last)) == 0;
  bool known = true;
  bool above_values = false;
  for (std::size_t column = 0; column < sheet.width(row); ++column) {
    const std::string_view cell = sheet.cell(row, column);
    above_values |= cell == "-";
    if (cell.empty() || cell == "-" ||
        (sheet.cell(row, 0).empty() && !cells.mostly_values_below(row, column)))
      continue;
    alike &= cell == last && cells.count_below(row, column, CellKind::word) == 0;
    known &= is_unit(cell);
    above_values =
        above_values || (cells.is_label(row, column) && cells.mostly_values_below(row, column));
  }
  return above_values && (known || alike || unlabelled);
}

/// A title is a line of words that the header below it outdoes. A header above a mistyped first row
/// of data must never pass for one, or that row would vanish in silence.
bool is_title(const Cells& cells, std::size_t row) {
  const Sheet& sheet = *cells.sheet;
  const RowMakeup own(cells, row);
  const RowMakeup next(cells, row + 1);
  if (own.words == 0 || next.filled == 0) return false;
  const bool heads_lone_column = own.filled == 1 && next.values == 1 && sheet.width(row + 1) == 1 &&
                                 sheet.width(sheet.rows() - 1) == 1 &&
                                 sheet.width((row + sheet.rows()) / 2) == 1;
  if (heads_lone_column) return false;
  if (own.filled == 1 && (sheet.width(row) == 1 || (next.words > 0 && next.values == 0)))
    return true;
  if (own.filled == 1 || (own.filled >= next.filled && is_units_row(cells, row + 1))) return false;
  if (own.usual_names >= 2 && sheet.width(row) == sheet.width(row + 1)) return false;
  const bool sentence =
      sheet.cell(row, 0).starts_with('#') || sheet.cell(row, 0).find(':') != std::string_view::npos;
  if (next.filled == 1 && next.words == 1) {
    // Lines of one word are more of the title if a header follows them, and else rows without
    // values.
    std::size_t after = row + 1;
    while (after < row + sampled_rows && RowMakeup(cells, after).filled == 1) ++after;
    const RowMakeup full(cells, after);
    const bool heads_data = full.values > 0 && full.words <= 1 && full.filled <= own.filled &&
                            sheet.width(after) <= sheet.width(row);
    return sentence || (own.values == 0 && !heads_data);
  }
  if (!next.all_words()) return false;
  // Above data that are all words, nothing shows that the next row is the header.
  if (RowMakeup(cells, row + 2).all_words() && RowMakeup(cells, sheet.rows() - 1).values == 0 &&
      RowMakeup(cells, (row + sheet.rows()) / 2 + 1).values == 0)
    return sentence;
  const bool prose =
      std::ranges::count(sheet.cell(row, 0), ' ') >= 2 && !is_unit(sheet.cell(row + 1, 1));
  return sentence || own.filled != next.filled || sheet.line(row + 1) > sheet.line(row) + 1 ||
         next.usual_names > own.usual_names || own.values > 0 || (prose && own.usual_names == 0);
}

/// Returns how many rows a known program has put between this header and the data. QIIME 2 gives
/// the columns' types. Qualtrics gives the questions, and then its own names for them.
std::size_t annotations_below(const Sheet& sheet, std::size_t header) {
  const auto opens = [&](std::size_t rows_down, std::string_view start) {
    return header + rows_down < sheet.rows() &&
           sheet.cell(header + rows_down, 0).starts_with(start);
  };
  return opens(1, "#q2:") ? 1 : opens(2, R"({"ImportId")") ? 2 : 0;
}

/// Returns how many lines of comment open the sheet. The last is kept if no header follows it.
std::size_t comment_lines(const Cells& cells) {
  const Sheet& sheet = *cells.sheet;
  std::size_t row = 0;
  while (row < sheet.rows() && sheet.cell(row, 0).starts_with('#') &&
         annotations_below(sheet, row) == 0)
    ++row;
  if (row == 0 || row == sheet.rows()) return 0;
  const bool heads = RowMakeup(cells, row).all_words() && RowMakeup(cells, row + 1).values > 0;
  return heads || annotations_below(sheet, row) > 0 ? row : row - 1;
}

/// The evenly spaced names of a grouped table, which Prism merges over their replicates' columns.
struct Spans {
  Spans(const Cells& cells, std::size_t row) {
    const Sheet& sheet = *cells.sheet;
    std::vector<std::size_t> starts;
    for (std::size_t column = 0; row + 1 < sheet.rows() && column < sheet.width(row); ++column) {
      if (!sheet.cell(row, column).empty()) starts.push_back(column);
    }
    if (starts.size() > 2 && starts[1] == 1) starts.erase(starts.begin());  // That names the rows.
    if (starts.size() < 2 || starts[0] > 1) return;
    const std::size_t gap = starts[1] - starts[0];
    for (std::size_t i = 0; i < starts.size(); ++i) {
      if (gap < 2 || starts[i] != starts[0] + i * gap || !cells.is_label(row, starts[i])) return;
    }
    std::size_t next = row + 1;  // A title may stand above the replicates' numbers.
    while (next + 1 < sheet.rows() && sheet.width(next) == 1) ++next;
    // Empty columns between the groups are no replicates.
    const auto has_values = [&](std::size_t start) {
      return cells.mostly_values_below(next, start + 1) ||
             cells.mostly_values_below(row, start + 1);
    };
    if (!std::ranges::all_of(starts, has_values) || sheet.width(next) > starts.back() + gap) return;
    first = starts[0];
    length = gap;
    bool numbered = true;
    for (std::size_t column = first; column < starts.back() + gap; ++column)
      numbered = numbered && ends_with_number(sheet.cell(next, column), (column - first) % gap + 1);
    if (numbered || (first > 0 && folded(sheet.cell(next, 0)).starts_with("replicate"))) {
      further_rows = next - row;
    } else if (cells.is_label(next, first + 1)) {
      throw Fault(
          "line {} gives each group several columns, and line {} does not number them as "
          "replicates; if only that second line is the header, give {}",
          sheet.line(row), sheet.line(next), Mention{"skip", {std::to_string(sheet.line(row))}});
    }
  }

  static bool ends_with_number(std::string_view cell, std::size_t number) {
    const std::size_t start = cell.find_last_not_of("0123456789") + 1;
    return parse_any_number(cell).value_or(parse_any_number(cell.substr(start)).value_or(0)) ==
           static_cast<double>(number);
  }

  std::size_t first = 0;
  std::size_t length = 1;
  std::size_t further_rows = 0;  ///< The last of these numbers the replicates.
};

/// Numbers in the top row may be labels such as doses. They are distinct, and show themselves by
/// being rounder than the values below, or far from them.
struct NumericTop {
  bool could_be_labels = true;
  bool unlike_the_rest = false;

  NumericTop(const Sheet& sheet, std::size_t top) {
    std::vector<double> labels;
    std::vector<double> rest;
    int finest = INT_MIN;
    for (std::size_t column = 0; column < sheet.width(top); ++column) {
      const auto label = parse_any_number(sheet.cell(top, column));
      if (!label) continue;
      labels.push_back(*label);
      finest = std::max(finest, fineness(*label));
      for (std::size_t row = top + 1; row < std::min(sheet.rows(), top + sampled_rows); ++row) {
        if (const auto value = parse_any_number(sheet.cell(row, column))) rest.push_back(*value);
      }
    }
    const bool distinct = std::set(labels.begin(), labels.end()).size() == labels.size();
    const bool comparable = distinct && labels.size() >= 2 && rest.size() >= 2 * labels.size();
    could_be_labels =
        comparable && finest <= 0 &&
        (std::ranges::is_sorted(labels) || std::ranges::is_sorted(labels, std::greater()));
    if (!comparable) return;
    const auto [low, high] = std::ranges::minmax(rest);
    const auto [least, most] = std::ranges::minmax(labels);
    const auto as_round =
        std::ranges::count_if(rest, [finest](double x) { return fineness(x) <= finest; });
    const double chance =
        std::pow(static_cast<double>(as_round) / static_cast<double>(rest.size()), labels.size());
    unlike_the_rest =
        chance < (could_be_labels ? 0.11 : 0.02) || least < 2 * low - high || most > 2 * high - low;
  }

  /// Returns the decimal places that a number needs, or −1 if it is a multiple of 5.
  static int fineness(double number) {
    if (std::fmod(number, 5) == 0) return -1;
    int places = 0;
    for (; places < 12 && std::abs(number - std::round(number)) > 1e-12 * std::abs(number);
         number *= 10)
      ++places;
    return places;
  }
};

bool detect_header(const Cells& cells, std::size_t top, const ReadOptions& options, Notes& notes) {
  const Sheet& sheet = *cells.sheet;
  bool word_above_values = false;
  bool quoted_above_plain = false;
  bool has_number = false;
  for (std::size_t column = 0; column < sheet.width(top); ++column) {
    const std::string_view cell = sheet.cell(top, column);
    has_number |= parse_any_number(cell).has_value();
    word_above_values = word_above_values ||
                        (cells.is_label(top, column) && cells.mostly_values_below(top, column));
    quoted_above_plain =
        quoted_above_plain ||
        (sheet.quoted(top, column) && top + 1 < sheet.rows() && !sheet.quoted(top + 1, column) &&
         cell.find(',') == std::string_view::npos && !sheet.cell(top + 1, column).empty() &&
         cells.count_below(top, column, CellKind::number) > 0);
  }
  const RowMakeup makeup(cells, top);
  if (word_above_values && has_number) {
    notes.emplace_back(
        "Line {} mixes words and numbers, and was read as the header; if it is data, give "
        "{header=no}.",
        sheet.line(top));
  }
  const std::string_view first = sheet.cell(top, 0);
  const bool above_labels = top + 1 < sheet.rows() && cells.is_label(top + 1, 0);
  const bool heads_labels =
      is_named_like(Meaning::block, first) ||
      ((is_named_like(Meaning::group, first) || is_named_like(Meaning::factor, first)) &&
       (options.transpose || options.of_counts || NumericTop(sheet, top).could_be_labels));
  const bool corner = above_labels && (first.empty() || (heads_labels && makeup.filled > 2));
  if (word_above_values || quoted_above_plain || corner || makeup.all_words()) return true;

  const NumericTop numeric(sheet, top);
  if (numeric.unlike_the_rest && options.pattern_only) return true;
  if (numeric.unlike_the_rest || (numeric.could_be_labels && options.of_counts)) {
    throw Fault(
        Message("line {} could be data, or a header of numeric labels; say which is meant:",
                sheet.line(top)),
        {{"it names the groups", {{"header", {"yes"}}}}, {"it is data", {{"header", {"no"}}}}});
  }
  if (numeric.could_be_labels && !options.pattern_only) {
    notes.emplace_back("Line {} was read as data; if its numbers are labels, give {header=yes}.",
                       sheet.line(top));
  }
  return false;
}

/// R leaves its column of row names out of the header, and so do data with decimal commas that have
/// been cut at those commas. Row names never repeat.
bool lacks_row_name_heading(const Sheet& sheet, std::size_t header) {
  std::vector<std::string_view> names;
  std::size_t widest = 0;
  for (std::size_t row = header + 1; row < std::min(sheet.rows(), header + sampled_rows); ++row) {
    if (!sheet.quoted(row, 0) &&
        (!is_word(sheet.cell(row, 0)) || parse_measurement(sheet.cell(row, 0))) &&
        sheet.cell(row, 0) != std::to_string(row - header))
      return false;
    names.push_back(sheet.cell(row, 0));
    widest = std::max(widest, sheet.width(row));
  }
  std::ranges::sort(names);
  return widest == sheet.width(header) + 1 && !sheet.cell(header, 0).empty() &&
         std::ranges::adjacent_find(names) == names.end();
}

}  // namespace

Header::Header(const Sheet& sheet, const Notation& notation, const ReadOptions& options,
               Notes& notes) {
  if (sheet.rows() == 0) throw InvalidInput("there are no data: the file is empty");
  const Cells cells{&sheet, &notation};
  const bool may_head = options.header.value_or(true);
  row = comment_lines(cells);
  for (const std::size_t last = row + 100; row < last && annotations_below(sheet, row) == 0;
       ++row) {
    if (const Spans spans(cells, may_head ? row : sheet.rows()); spans.length > 1) {
      present = true;
      span = spans.length;
      first_span = spans.first;
      annotations = spans.further_rows;
      notes.push_back(
          fmt::format("Each name on line {} was taken to span {} columns of replicates.",
                      sheet.line(row), span));
      return;
    }
    if (!is_title(cells, row)) break;
  }
  if (may_head) annotations = annotations_below(sheet, row);
  if (annotations > 0) {
    present = true;
    notes.push_back(
        fmt::format("The {} row(s) from line {} describe the columns, and were left out.",
                    annotations, sheet.line(row + 1)));
    return;
  }
  present = options.header ? *options.header : detect_header(cells, row, options, notes);
  has_units = present && is_units_row(cells, row + 1);
  shift = present && lacks_row_name_heading(sheet, row) ? 1 : 0;
  if (has_units)
    notes.push_back(fmt::format("Line {} was taken as a row of units.", sheet.line(row + 1)));
}

}  // namespace exactrank::io
