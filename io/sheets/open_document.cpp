// The sheets of an .ods workbook. Source: the format is OASIS's OpenDocument 1.3, part 3.
#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"
#include "io/sheets/workbook.hpp"

namespace exactrank::io {
namespace {

/// Groups of rows, and spans of text, are nested no deeper in any real file.
constexpr int deepest_nesting = 20;

std::size_t count_in(const pugi::xml_node& node, std::string_view name) {
  return std::clamp(attribute_called(node, name).as_uint(1), 1U, 1U << 24);
}

/// Comments and drawings are left out.
void append_text(const pugi::xml_node& node, int depth, std::string& text) {
  for (const pugi::xml_node& piece : node) {
    if (depth > 0) text += piece.value();
    if (is_called(piece, "annotation") || depth == deepest_nesting ||
        std::string_view(piece.name()).starts_with("draw:"))
      continue;
    if (is_called(piece, "p") || is_called(piece, "s") || is_called(piece, "tab") ||
        is_called(piece, "line-break"))
      text += ' ';
    append_text(piece, depth + 1, text);
  }
}

/// Returns the days in a duration such as "P1DT08H30M00S". Years and months have no one length.
double days_in(std::string_view duration) {
  const double sign = take_prefix(duration, {"-"}) ? -1 : 1;
  double seconds = 0;
  for (const auto& [mark, unit] :
       {std::pair{'D', 86'400}, {'T', 0}, {'H', 3600}, {'M', 60}, {'S', 1}}) {
    const std::size_t end = duration.find(mark);
    if (end == std::string_view::npos) continue;
    const std::size_t start = duration.substr(0, end).find_last_not_of("0123456789.") + 1;
    seconds += unit * parse_number(duration.substr(start, end - start), '.').value_or(0);
    duration.remove_prefix(end + 1);
  }
  return sign * seconds / 86'400;
}

class TableReader {
 public:
  Grid read(const pugi::xml_node& table) {
    read_rows(table, 0);
    for (const auto& [first, rows] : spans_) grid_.merge_down(first, first.row + rows - 1);
    return std::move(grid_);
  }

 private:
  void read_rows(const pugi::xml_node& parent, int depth) {
    for (const pugi::xml_node& node : parent) {
      grid_.has_hidden |=
          attribute_called(node, "visibility").as_string("visible") != std::string_view("visible");
      if (!is_called(node, "table-row")) {
        if (depth < deepest_nesting) read_rows(node, depth + 1);
        continue;
      }
      // A sheet ends with one empty row that is repeated a million times.
      const std::size_t end = row_ + count_in(node, "number-rows-repeated");
      while (row_ < end && read_row(node)) ++row_;
      row_ = end;
    }
  }

  /// Returns whether the row has anything in it.
  bool read_row(const pugi::xml_node& row) {
    const std::size_t before = grid_.cells();
    Address at{row_, 0};
    for (const pugi::xml_node& cell : row) {
      if (cell.type() != pugi::node_element) continue;
      const std::size_t end = at.column + count_in(cell, "number-columns-repeated");
      if (const std::size_t rows = count_in(cell, "number-rows-spanned"); rows > 1)
        spans_.emplace_back(at, rows);
      while (is_called(cell, "table-cell") && at.column < end && read_cell(cell, at)) ++at.column;
      at.column = end;
    }
    return grid_.cells() > before;
  }

  bool read_cell(const pugi::xml_node& cell, Address at) {
    const std::size_t before = grid_.cells();
    const std::string_view type = attribute_called(cell, "value-type").value();
    std::string text;
    append_text(cell, 0, text);
    if (type.empty() && text.empty() && !attribute_called(cell, "formula").empty())
      grid_.refuse_formula(at.row);
    // An error has the value 0, and a text in the writer's language, such as #NV or Fehler:502.
    const pugi::xml_attribute value = attribute_called(cell, "value");
    const std::string_view shown = trimmed(text);
    const bool has_code = shown.size() > 5 && shown.substr(shown.size() - 4).starts_with(":5") &&
                          !is_digit(shown.front());
    if (cell.attribute("calcext:value-type").value() == std::string_view("error") ||
        (!value.empty() && value.as_double() == 0 &&
         (shown.starts_with('#') || has_code || is_spreadsheet_error(shown)))) {
      grid_.put_text(at, "#N/A");
    } else if (!value.empty() && type != "string") {
      grid_.put_number(at, value.value(),
                       type == "percentage" ? NumberFormat::percent : NumberFormat::plain);
    } else if (type == "time") {
      grid_.put_number(at, fmt::format("{}", days_in(attribute_called(cell, "time-value").value())),
                       NumberFormat::time);
    } else {
      grid_.put_text(
          at, type == "date" ? attribute_called(cell, "date-value").value() : std::string(shown));
    }
    return grid_.cells() > before;
  }

  Grid grid_;
  std::size_t row_ = 0;
  std::vector<std::pair<Address, std::size_t>> spans_;
};

}  // namespace

std::vector<SheetEntry> open_document_sheets(XmlArchive& archive) {
  if (!archive.has("content.xml")) return {};
  const std::shared_ptr<const pugi::xml_document> document =
      archive.read("content.xml", pugi::parse_ws_pcdata);
  const pugi::xml_node root = document->document_element();
  std::set<std::string> hidden_styles;
  for (const pugi::xml_node& style : child_called(root, "automatic-styles")) {
    if (!attribute_called(child_called(style, "table-properties"), "display").as_bool(true))
      hidden_styles.insert(attribute_called(style, "name").value());
  }
  std::vector<SheetEntry> sheets;
  for (const pugi::xml_node& table : child_called(child_called(root, "body"), "spreadsheet")) {
    if (!is_called(table, "table")) continue;
    sheets.push_back({tidy_label(attribute_called(table, "name").value()),
                      hidden_styles.contains(attribute_called(table, "style-name").value()),
                      [document, table] { return TableReader().read(table); }});
  }
  return sheets;
}

}  // namespace exactrank::io
