#include "io/sheets/worksheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <string_view>

#include "exactrank/errors.hpp"
#include "io/cells/number.hpp"
#include "io/sheets/sheet.hpp"

namespace exactrank::io {
namespace {

/// Returns the address of a name such as "B7".
Address address_of(std::string_view name) {
  Address own;
  for (const char c : name.substr(0, 12)) {
    if (c >= 'A' && c <= 'Z') own.column = 26 * own.column + (c - 'A' + 1);
    if (is_digit(c)) own.row = 10 * own.row + (c - '0');
  }
  return {own.row - 1, own.column - 1};
}

/// Characters that XML cannot hold are written as in _x000D_, and so is an underscore before an x.
std::string unescaped(std::string text) {
  constexpr std::size_t length = 7;
  for (std::size_t at = text.find("_x00"); at != std::string::npos;
       at = text.find("_x00", at + 1)) {
    if (at + length > text.size() || text[at + length - 1] != '_') continue;
    unsigned code = 0;
    const char* end = &text[at + length - 1];
    if (std::from_chars(&text[at + 2], end, code, 16).ptr == end && code < 0x80)
      text.replace(at, length, 1, static_cast<char>(std::max<unsigned>(code, ' ')));
  }
  return text;
}

/// Its pieces may each have their own font. Phonetic guides are left out.
std::string text_of(const pugi::xml_node& item) {
  std::string text;
  for (const pugi::xml_node& piece : item) {
    if (is_called(piece, "t")) text += piece.child_value();
    if (is_called(piece, "r")) text += child_called(piece, "t").child_value();
  }
  return unescaped(std::move(text));
}

/// Looks at what a format has outside quotes and brackets, and beside its padding.
NumberFormat format_of(std::string_view code) {
  NumberFormat format = NumberFormat::plain;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    if (c == '\\' || c == '_' || c == '*') ++at;
    if (c == '"' || c == '[') at = std::min(code.size(), code.find(c == '"' ? '"' : ']', at + 1));
    if (std::string_view("dDyY").find(c) != std::string_view::npos) return NumberFormat::date;
    if (c == '%') format = NumberFormat::percent;
    if (c == ':') format = NumberFormat::time;
  }
  return format;
}

/// Those from 27 up, but for 45 to 47, are East Asian and Thai.
NumberFormat built_in_format(int id) {
  const auto within = [id](int first, int last) { return id >= first && id <= last; };
  if (within(9, 10)) return NumberFormat::percent;
  if (within(18, 21) || within(32, 33) || within(45, 47) || within(75, 76) || within(78, 80))
    return NumberFormat::time;
  const bool date = within(14, 22) || within(27, 36) || within(50, 58) || within(71, 81);
  return date ? NumberFormat::date : NumberFormat::plain;
}

// Excel counts a 29 February 1900, so the days before that are numbered from a day later.
std::string date_text(double serial, bool from_1904) {
  using namespace std::chrono;
  const auto seconds = std::llround(serial * 86'400);
  const sys_days origin = from_1904 ? sys_days(year(1904) / 1 / 1) : sys_days(year(1899) / 12 / 30);
  const auto whole_days = seconds / 86'400;
  if (!from_1904 && whole_days == 60) return "1900-02-29";
  const year_month_day date(origin + days(whole_days + (!from_1904 && whole_days < 60 ? 1 : 0)));
  std::string day =
      fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  if (seconds % 86'400 == 0) return day;
  return fmt::format("{} {:02}:{:02}:{:02}", day, seconds / 3600 % 24, seconds / 60 % 60,
                     seconds % 60);
}

void put_cell(Grid& grid, Address at, const pugi::xml_node& cell, const WorkbookTables& tables) {
  const std::string_view type = cell.attribute("t").value();
  const pugi::xml_text value = child_called(cell, "v").text();
  if (type == "inlineStr") return grid.put_text(at, text_of(child_called(cell, "is")));
  if (value.empty()) return;
  if (type == "b") return grid.put_text(at, value.as_bool() ? "TRUE" : "FALSE");
  if (type == "s") {
    if (value.as_ullong() >= tables.strings.size())
      throw InvalidInput("the workbook is damaged: a cell's text is missing");
    return grid.put_text(at, tables.strings[value.as_ullong()]);
  }
  if (!type.empty() && type != "n") return grid.put_text(at, unescaped(value.get()));
  const std::size_t style = cell.attribute("s").as_uint();
  const NumberFormat format =
      style < tables.formats.size() ? tables.formats[style] : NumberFormat::plain;
  if (format == NumberFormat::date) {
    if (const double serial = parse_number(value.get(), '.').value_or(-1);
        serial >= 0 && serial < 3e6)
      return grid.put_text(at, date_text(serial, tables.from_1904));
  }
  grid.put_number(at, value.get(), format);
}

/// Finds formulas whose results cannot be trusted. A program that writes formulas without working
/// them out leaves no result, or else 0 for all, with a request to calculate on opening.
class FormulaCheck {
 public:
  void add(const pugi::xml_node& cell, std::size_t row) {
    if (!child_called(cell, "f")) return;
    const pugi::xml_node value = child_called(cell, "v");
    const std::string_view saved = value.text().get();
    const bool is_text = cell.attribute("t").value() == std::string_view("str");
    const bool has_result =
        !saved.empty() || (is_text && !value.empty()) || !child_called(cell, "is").empty();
    if (!first_) first_ = row;
    if (!has_result && !unsaved_) unsaved_ = row;
    all_zero_ = all_zero_ && (saved.empty() || saved == "0");
  }

  [[nodiscard]] std::optional<std::size_t> first_uncalculated(bool awaits_calculation) const {
    return awaits_calculation && all_zero_ ? first_ : unsaved_;
  }

 private:
  std::optional<std::size_t> first_;
  std::optional<std::size_t> unsaved_;
  bool all_zero_ = true;
};

}  // namespace

void WorkbookTables::read_strings(const pugi::xml_node& root) {
  for (const pugi::xml_node& item : root) {
    if (is_called(item, "si")) strings.push_back(text_of(item));
  }
}

void WorkbookTables::read_styles(const pugi::xml_node& root) {
  std::map<int, NumberFormat> custom;
  for (const pugi::xml_node& format : child_called(root, "numFmts"))
    custom[format.attribute("numFmtId").as_int()] =
        format_of(format.attribute("formatCode").value());
  for (const pugi::xml_node& style : child_called(root, "cellXfs")) {
    const int id = style.attribute("numFmtId").as_int();
    formats.push_back(custom.contains(id) ? custom[id] : built_in_format(id));
  }
}

Grid read_worksheet(const pugi::xml_node& root, const WorkbookTables& tables) {
  const auto is_hidden = [](const pugi::xml_node& line) {
    return line.attribute("hidden").as_bool();
  };
  Grid grid;
  grid.has_hidden = !child_called(root, "cols").find_child(is_hidden).empty();
  FormulaCheck formulas;
  std::size_t next_row = 0;
  for (const pugi::xml_node& row : child_called(root, "sheetData")) {
    Address at{static_cast<std::size_t>(std::min<std::uint64_t>(
                   row.attribute("r").as_ullong(next_row + 1) - 1, SIZE_MAX)),
               0};
    next_row = at.row + 1;
    grid.has_hidden |= is_hidden(row);
    for (const pugi::xml_node& cell : row) {
      const std::string_view name = cell.attribute("r").value();
      if (!name.empty()) at.column = address_of(name).column;
      put_cell(grid, at, cell, tables);
      formulas.add(cell, at.row);
      ++at.column;
    }
  }
  if (const auto row = formulas.first_uncalculated(tables.awaits_calculation))
    grid.refuse_formula(*row);
  for (const pugi::xml_node& range : child_called(root, "mergeCells")) {
    const std::string_view name = range.attribute("ref").value();
    grid.merge_down(address_of(name.substr(0, name.find(':'))),
                    address_of(name.substr(name.find(':') + 1)).row);
  }
  return grid;
}

}  // namespace exactrank::io
