#include "io/frame.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "exactrank/errors.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"

namespace exactrank::io {
namespace {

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

const Sheet& checked_width(const Sheet& sheet, const ReadOptions& options) {
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    if (sheet.width(row) <= options.most_columns) continue;
    throw LimitExceeded(
        fmt::format("line {} has more than {} columns; for one test on each, use scan",
                    sheet.line(row), options.most_columns));
  }
  return sheet;
}

/// A second table shows itself by repeating the headings after an empty line.
void check_one_table(const Sheet& sheet, std::size_t header) {
  const std::size_t width = sheet.width(header);
  for (std::size_t row = header + 2; row + 1 < sheet.rows() && width > 1; ++row) {
    bool repeats = sheet.line(row) > sheet.line(row - 1) + 1 && sheet.width(row) == width;
    for (std::size_t column = 1; repeats && column < width; ++column)
      repeats = sheet.cell(row, column) == sheet.cell(header, column);
    if (!repeats) continue;
    throw Fault(
        Message("the file has several tables, and the second begins on line {}; say which to read:",
                sheet.line(row)),
        {{"the first", {{"skip_last", {std::to_string(sheet.rows() - row)}}}},
         {"what follows it", {{"skip", {std::to_string(sheet.line(row) - 1)}}}}});
  }
}

bool says_the_same(std::string_view cell, const std::string& text, bool keep_case) {
  if (cell == text) return true;
  if (const auto number = parse_any_number(text)) return parse_any_number(cell) == number;
  return keep_case ? tidy_label(cell) == tidy_label(text) : folded(cell) == folded(text);
}

}  // namespace

std::string FrameColumn::title() const {
  return name.empty() ? fmt::format("column {}", index + 1)
                      : fmt::format("column {} ('{}')", index + 1, shortened(name));
}

Frame::Frame(const Sheet& whole, const ReadOptions& options, Notes& notes)
    : sheet(&checked_width(whole, options)),
      notation(options),
      header(whole, notation, options, notes) {
  const std::size_t first = header.first_data_row();
  for (std::size_t top = 0; top < first && !options.skipped_last_rows; ++top)
    check_one_table(whole, top);
  const std::size_t end = end_of_data(whole, first, notation, options, notes);
  if (first >= end) throw InvalidInput("there are no data below the header");
  sheet_rows_.resize(end - first);
  std::iota(sheet_rows_.begin(), sheet_rows_.end(), first);

  const std::size_t expected = whole.width(header.row) + header.shift + header.span - 1;
  std::size_t width = expected;
  // What lies beyond the headings and an empty column is no part of the table.
  const auto is_wider = [&](std::size_t row) { return whole.width(row) > expected; };
  const auto aside = std::ranges::find_if(sheet_rows_, is_wider);
  if (header.present && aside != sheet_rows_.end() &&
      std::ranges::all_of(sheet_rows_,
                          [&](std::size_t row) { return whole.cell(row, expected).empty(); })) {
    notes.push_back(
        fmt::format("The cells to the right of the empty column {} have no headings, and were left "
                    "out; the first are on line {}.",
                    expected + 1, whole.line(*aside)));
  } else {
    for (const std::size_t row : sheet_rows_) {
      check_width(whole, row, expected, header.present);
      width = std::max(width, whole.width(row));
    }
  }
  columns.reserve(width);
  for (std::size_t index = 0; index < width; ++index) {
    FrameColumn& column = columns.emplace_back(FrameColumn{index});
    if (!header.present || index < header.shift) continue;
    const std::size_t in_span =
        index < header.first_span ? 0 : (index - header.first_span) % header.span;
    column.name = tidy_label(whole.cell(header.row, index - header.shift - in_span));
    if (column.name.empty() && header.span > 1 && header.annotations > 0)
      column.name = tidy_label(whole.cell(first - 1, index));
    if (header.has_units)
      column.unit = tidy_label(whole.cell(header.row + 1, index - header.shift));
  }
  keep_rows_where(options);
  count_kinds();
}

// Conditions on one column are alternatives, and those on different columns must all hold.
void Frame::keep_rows_where(const ReadOptions& options) {
  std::map<std::size_t, std::vector<std::string>> wanted;
  for (const auto& [name, text] : options.where)
    wanted[column_named("where", name).index].emplace_back(trimmed(text));
  for (const auto& condition : wanted) {
    FrameColumn& column = columns[condition.first];
    const std::vector<std::string>& texts = condition.second;
    std::set<std::string> met;
    std::set<std::string_view> others;
    std::erase_if(sheet_rows_, [&](std::size_t row) {
      const std::string_view cell = sheet->cell(row, column.index);
      const auto found = std::ranges::find_if(texts, [&](const std::string& text) {
        return says_the_same(cell, text, options.keep_case);
      });
      if (found != texts.end()) met.insert(*found);
      if (others.size() < 12) others.insert(cell);
      return found == texts.end();
    });
    for (const std::string& text : texts) {
      if (met.contains(text)) continue;
      throw Fault("{where} leaves no row with '{}' in {}, which has {}", text, column.title(),
                  quoted_list({others.begin(), others.end()}));
    }
    column.fixed = texts.size() == 1;
  }
}

void Frame::count_kinds() {
  for (const std::size_t row : sheet_rows_) {
    for (std::size_t index = 0; index < std::min(columns.size(), sheet->width(row)); ++index) {
      FrameColumn& column = columns[index];
      const CellKind kind = notation.kind(sheet->cell(row, index));
      if (kind != CellKind::missing) ++(kind == CellKind::word ? column.words : column.values);
      column.numbers += kind == CellKind::number ? 1 : 0;
      column.levels += kind == CellKind::level ? 1 : 0;
    }
  }
  std::erase_if(columns, [](const FrameColumn& column) {
    return column.name.empty() && column.values + column.words == 0;
  });
  if (columns.empty()) throw InvalidInput("there are no data: every cell is missing");
}

const FrameColumn* Frame::find_column(const std::string& name) const {
  const std::string tidy = tidy_label(name);
  const std::string plain = folded(name);
  for (const bool exactly : {true, false}) {
    const auto matches = [&](const FrameColumn& own) {
      return exactly ? own.name == tidy : folded(own.name) == plain;
    };
    if (std::ranges::count_if(columns, matches) == 1)
      return &*std::ranges::find_if(columns, matches);
  }
  return nullptr;
}

const FrameColumn& Frame::column_named(const std::string& option, const std::string& name) const {
  if (const FrameColumn* found = find_column(name)) return *found;
  for (const FrameColumn& column : columns) {
    if (std::to_string(column.index + 1) == name) return column;
  }
  throw Fault("{} '{}' does not name one column; there are {}", Mention{option}, name, listing());
}

std::vector<const FrameColumn*> Frame::columns_named(const std::string& option,
                                                     const std::string& names) const {
  const bool is_list = find_column(names) == nullptr && names.find(',') != std::string::npos;
  std::vector<const FrameColumn*> found;
  for (const std::string& name : is_list ? split_quoted_list(names) : std::vector{names})
    found.push_back(&column_named(option, name));
  return found;
}

std::string Frame::argument_for(const FrameColumn& column) const {
  const bool usable = !column.name.empty() && !column.name.starts_with('-') &&
                      column.name != "none" && find_column(column.name) == &column;
  return usable ? column.name : std::to_string(column.index + 1);
}

std::string Frame::listing() const {
  std::vector<std::string> titles;
  for (const FrameColumn& column : columns) {
    if (titles.size() < 12) titles.push_back(column.title());
  }
  return fmt::format("{}{}", fmt::join(titles, ", "), columns.size() > titles.size() ? ", …" : "");
}

}  // namespace exactrank::io
