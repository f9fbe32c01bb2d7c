#include "io/sheets/worksheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>

#include "exactrank/errors.hpp"
#include "io/cells/number.hpp"
#include "io/sheets/sheet.hpp"

namespace exactrank::io {
namespace {

/// Excel's own limits.
constexpr std::size_t most_sheet_rows = 1 << 20;
constexpr std::size_t most_sheet_columns = 1 << 14;

/// From 0.
struct Address {
  std::size_t row = 0;
  std::size_t column = 0;

  /// Of "B7".
  static Address of(std::string_view name) {
    Address own;
    for (const char c : name.substr(0, 12)) {
      if (c >= 'A' && c <= 'Z') own.column = 26 * own.column + (c - 'A' + 1);
      if (is_digit(c)) own.row = 10 * own.row + (c - '0');
    }
    return {own.row - 1, own.column - 1};
  }

  bool operator<(const Address& other) const {
    return row != other.row ? row < other.row : column < other.column;
  }
};

/// Its pieces may each have their own font. Phonetic guides are left out.
std::string text_of(const pugi::xml_node& item) {
  std::string text;
  for (const pugi::xml_node& piece : item) {
    if (is_called(piece, "t")) text += piece.child_value();
    if (is_called(piece, "r")) text += child_called(piece, "t").child_value();
  }
  return text;
}

/// A format with a day or a year in it, outside quotes and brackets. Times alone are durations.
bool is_date_format(std::string_view code) {
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    if (c == '\\') ++at;
    if (c == '"' || c == '[') at = std::min(code.size(), code.find(c == '"' ? '"' : ']', at + 1));
    if (std::string_view("dDyY").find(c) != std::string_view::npos) return true;
  }
  return false;
}

std::string date_text(double serial, bool from_1904) {
  using namespace std::chrono;
  const auto seconds = std::llround(serial * 86'400);
  const sys_days origin = from_1904 ? sys_days(year(1904) / 1 / 1) : sys_days(year(1899) / 12 / 30);
  const year_month_day date(origin + days(seconds / 86'400));
  std::string day =
      fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  if (seconds % 86'400 == 0) return day;
  return fmt::format("{} {:02}:{:02}:{:02}", day, seconds / 3600 % 24, seconds / 60 % 60,
                     seconds % 60);
}

std::string cell_text(const pugi::xml_node& cell, const WorkbookTables& tables) {
  const std::string_view type = cell.attribute("t").value();
  const pugi::xml_text value = child_called(cell, "v").text();
  if (type == "inlineStr") return text_of(child_called(cell, "is"));
  if (value.empty()) return {};
  if (type == "b") return value.as_bool() ? "TRUE" : "FALSE";
  if (type == "s") {
    if (value.as_ullong() >= tables.strings.size())
      throw InvalidInput("the workbook is damaged: a cell's text is missing");
    return tables.strings[value.as_ullong()];
  }
  const std::size_t style = cell.attribute("s").as_uint();
  const double serial = parse_number(value.get(), '.').value_or(-1);
  const bool dated =
      (type.empty() || type == "n") && style < tables.shows_date.size() && tables.shows_date[style];
  return dated && serial >= 0 && serial < 3e6 ? date_text(serial, tables.from_1904) : value.get();
}

using CellTexts = std::map<Address, std::string>;

/// A label that is merged down several rows belongs to each of them.
bool fill_merged(CellTexts& cells, const pugi::xml_node& ranges) {
  const std::size_t before = cells.size();
  const std::size_t last_row = cells.empty() ? 0 : cells.rbegin()->first.row;
  std::size_t room = 4 * most_sheet_rows;
  for (const pugi::xml_node& range : ranges) {
    const std::string_view name = range.attribute("ref").value();
    const auto first = cells.find(Address::of(name.substr(0, name.find(':'))));
    if (first == cells.end() || first->second.size() > 200) continue;
    const Address last = Address::of(name.substr(name.find(':') + 1));
    if (last.column != first->first.column) continue;  // a title
    for (std::size_t row = first->first.row + 1; row <= std::min(last.row, last_row) && room > 0;
         ++row, --room)
      cells.try_emplace({row, last.column}, first->second);
  }
  return cells.size() > before;
}

std::string tab_separated(const CellTexts& cells) {
  std::string text;
  Address next;
  for (const auto& [address, own] : cells) {
    if (address.row > next.row)
      text.append(address.row - std::exchange(next, {address.row, 0}).row, '\n');
    text.append(address.column - std::exchange(next.column, address.column + 1), '\t');
    append_tab_separated(text, own);
    if (text.size() > XmlArchive::most_unpacked_bytes)
      throw LimitExceeded("the sheet is too large; save it as CSV");
  }
  return text;
}

}  // namespace

void WorkbookTables::read_strings(const pugi::xml_node& root) {
  for (const pugi::xml_node& item : root) {
    if (is_called(item, "si")) strings.push_back(text_of(item));
  }
}

void WorkbookTables::read_styles(const pugi::xml_node& root) {
  std::map<int, bool> custom;
  for (const pugi::xml_node& format : child_called(root, "numFmts"))
    custom[format.attribute("numFmtId").as_int()] =
        is_date_format(format.attribute("formatCode").value());
  for (const pugi::xml_node& style : child_called(root, "cellXfs")) {
    const int id = style.attribute("numFmtId").as_int();
    shows_date.push_back(custom.contains(id) ? custom[id] : (id >= 14 && id <= 17) || id == 22);
  }
}

Worksheet::Worksheet(const pugi::xml_node& root, const WorkbookTables& tables) {
  CellTexts all;
  bool hidden = child_called(root, "cols").find_child_by_attribute("hidden", "1") != nullptr;
  std::size_t bytes = 0;
  std::size_t next_row = 0;
  for (const pugi::xml_node& row : child_called(root, "sheetData")) {
    Address at{row.attribute("r").as_ullong(next_row + 1) - 1, 0};
    next_row = at.row + 1;
    hidden |= row.attribute("hidden").as_bool();
    for (const pugi::xml_node& cell : row) {
      const std::string_view name = cell.attribute("r").value();
      if (!name.empty()) at.column = Address::of(name).column;
      if (at.row >= most_sheet_rows || at.column >= most_sheet_columns)
        throw InvalidInput("the workbook is damaged: a cell lies outside its sheet");
      std::string own = cell_text(cell, tables);
      if (own.empty() && child_called(cell, "f") != nullptr &&
          cell.attribute("t").value() != std::string_view("str") && fault.empty()) {
        fault = fmt::format(
            "the formula in row {} has no saved result; open the workbook and save it again",
            at.row + 1);
      }
      if ((bytes += own.size()) > XmlArchive::most_unpacked_bytes)
        throw LimitExceeded("the sheet is too large; save it as CSV");
      numbers += parse_any_number(own) ? 1 : 0;
      if (!own.empty()) all.emplace_hint(all.end(), at, std::move(own));
      ++at.column;
    }
  }
  cells = all.size();
  if (hidden) notes.emplace_back("The sheet has hidden rows or columns, and they were read too.");
  if (fill_merged(all, child_called(root, "mergeCells")))
    notes.emplace_back("Cells that are merged down several rows were read in each of those rows.");
  text = tab_separated(all);
}

}  // namespace exactrank::io
