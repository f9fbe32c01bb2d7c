#include "io/sheets/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/cells/notation.hpp"
#include "io/cells/number.hpp"
#include "io/sheets/archive.hpp"
#include "io/sheets/sheet.hpp"

namespace exactrank::io {
namespace {

/// These are Excel's own limits.
constexpr std::size_t most_sheet_rows = 1 << 20;
constexpr std::size_t most_sheet_columns = 1 << 14;
/// No cell takes fewer bytes of XML, unless it is a repeat.
constexpr std::size_t least_cell_bytes = 12;

void check_bytes(std::size_t bytes) {
  if (bytes > XmlArchive::most_unpacked_bytes)
    throw LimitExceeded("the sheet is too large; save it as CSV");
}

}  // namespace

void Grid::put(Address at, Cell cell) {
  if (cell.text.empty()) return;
  if (at.row >= most_sheet_rows || at.column >= most_sheet_columns)
    throw InvalidInput("the workbook is damaged: a cell lies outside its sheet");
  check_bytes(bytes_ += cell.text.size() + least_cell_bytes);
  cells_.emplace_hint(cells_.end(), at, std::move(cell));
}

void Grid::put_text(Address at, std::string text) {
  numbers_ += parse_any_number(text) ? 1 : 0;
  has_percent_text_ = has_percent_text_ || (text.ends_with('%') && parse_measurement(text));
  put(at, {std::move(text), {}});
}

// Excel saves 1.1 as 1.1000000000000001, which would be a poor label.
void Grid::put_number(Address at, std::string_view number, NumberFormat format) {
  const std::optional<double> value = parse_number(number, '.');
  if (!value) return put_text(at, std::string(number));
  ++numbers_;
  if (format == NumberFormat::time) time_columns_.insert(at.column);
  const bool is_long = number.size() > 16 && number.find('.') != std::string_view::npos;
  put(at, {is_long ? fmt::format("{}", *value) : std::string(number), format});
}

void Grid::merge_down(Address first, std::size_t last_row) {
  const auto label = cells_.find(first);
  if (label == cells_.end() || label->second.text.size() > 200) return;
  last_row = std::min(last_row, cells_.rbegin()->first.row);
  while (first.row++ < last_row && merged_rows_++ < 4 * most_sheet_rows)
    has_merged_ |= cells_.try_emplace(first, label->second).second;
}

void Grid::refuse_formula(std::size_t row) {
  if (!fault.empty()) return;
  fault = fmt::format(
      "the formula in row {} has no saved result; open the workbook, recalculate it, and save it "
      "again",
      row + 1);
}

std::string Grid::text(char decimal_mark, Notes& notes) const {
  if (!fault.empty()) throw InvalidInput(fault);
  notes.insert(notes.end(), remarks.begin(), remarks.end());
  if (has_hidden)
    notes.emplace_back("The sheet has hidden rows or columns, and they were read too.");
  if (has_merged_)
    notes.emplace_back("Cells that are merged down several rows were read in each of those rows.");
  std::string lines;
  Address next;
  for (const auto& [address, cell] : cells_) {
    if (address.row > next.row)
      lines.append(address.row - std::exchange(next, {address.row, 0}).row, '\n');
    lines.append(address.column - std::exchange(next.column, address.column + 1), '\t');
    std::string own = cell.text;
    if (has_percent_text_ && cell.format == NumberFormat::percent)
      own = fmt::format("{:.15g}%", 100 * parse_number(own, '.').value_or(0));
    if (cell.format) std::ranges::replace(own, '.', decimal_mark);
    append_tab_separated(lines, own);
    check_bytes(lines.size());
  }
  return lines;
}

}  // namespace exactrank::io
