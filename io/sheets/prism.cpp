// The tables of a GraphPad Prism .pzfx file. Each becomes a wide sheet, with a column for each data
// set. Where a data set has subcolumns of replicates, each of Prism's rows becomes several that
// share its label.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/cells/unicode.hpp"
#include "io/sheets/workbook.hpp"

namespace exactrank::io {
namespace {

/// Parts of the text may each have their own font.
std::string all_text(const pugi::xml_node& node) {
  struct Collector : pugi::xml_tree_walker {
    bool for_each(pugi::xml_node& piece) override {
      text += piece.value();
      return true;
    }
    std::string text;
  } collector;
  pugi::xml_node(node).traverse(collector);
  return tidy_label(collector.text);
}

std::string objection_to(const pugi::xml_node& table) {
  const std::string_view type = table.attribute("TableType").as_string("OneWay");
  const std::string_view format = table.attribute("YFormat").as_string("replicates");
  const std::string_view extended = table.attribute("ExtTableType").value();
  constexpr std::array<std::string_view, 5> types{"OneWay", "TwoWay", "XY", "Survival",
                                                  "Contingency"};
  if (std::ranges::count(types, type) == 0 || !extended.empty())
    return fmt::format(
        "Prism's tables of the type '{}' are not read; copy the values to a column table",
        shortened(extended.empty() ? type : extended));
  return format == "replicates"
             ? ""
             : "this table has means and their errors, and a rank test needs the values themselves";
}

Grid read_table(const pugi::xml_node& table, bool keeps_excluded) {
  Grid grid;
  grid.fault = objection_to(table);
  grid.is_titled = true;
  grid.holds_counts = table.attribute("TableType").value() == std::string_view("Contingency");
  std::size_t replicates = 1;
  for (const pugi::xml_node& set : table.children("YColumn")) {
    const auto subcolumns = set.children("Subcolumn");
    replicates =
        std::max<std::size_t>(replicates, std::distance(subcolumns.begin(), subcolumns.end()));
  }
  // The rows are labelled by their titles, by X, or by both.
  std::vector<std::vector<std::string>> labels;
  for (const char* kind : {"RowTitlesColumn", "XColumn"}) {
    const pugi::xml_node cells = table.child(kind).child("Subcolumn");
    if (all_text(cells).empty()) continue;
    const std::string title = all_text(table.child(kind).child("Title"));
    grid.put_text({0, labels.size()}, !title.empty() ? title : labels.empty() ? "block" : "X");
    std::vector<std::string>& own = labels.emplace_back();
    for (const pugi::xml_node& cell : cells.children("d")) own.push_back(all_text(cell));
  }
  const bool has_x = !all_text(table.child("XColumn").child("Subcolumn")).empty();
  if (labels.empty() && replicates > 1) {
    grid.put_text({0, 0}, "block");
    labels.emplace_back();
  }
  std::size_t excluded = 0;
  for (std::size_t column = labels.size(); const pugi::xml_node& set : table.children("YColumn")) {
    const std::string title = all_text(set.child("Title"));
    if (!all_text(set).empty())
      grid.put_text({0, column},
                    title.empty() ? fmt::format("data set {}", column + 1 - labels.size()) : title);
    for (std::size_t replicate = 0; const pugi::xml_node& subcolumn : set.children("Subcolumn")) {
      for (std::size_t row = 0; const pugi::xml_node& cell : subcolumn.children("d")) {
        const std::size_t line = 1 + row++ * replicates + replicate;
        const std::string value = all_text(cell);
        if (value.empty()) continue;
        const bool is_excluded = cell.attribute("Excluded").as_bool() && !keeps_excluded;
        excluded += is_excluded ? 1 : 0;
        grid.put_text({line, column}, is_excluded ? "NA" : value);
        for (std::size_t j = 0; j < labels.size(); ++j) {
          const std::string label = row <= labels[j].size() ? labels[j][row - 1] : "";
          const bool is_x = has_x && j + 1 == labels.size();
          grid.put_text({line, j}, label.empty() && !is_x ? fmt::format("row {}", row) : label);
        }
      }
      ++replicate;
    }
    ++column;
  }
  if (excluded > 0)
    grid.remarks.emplace_back(
        "{} value(s) that Prism excludes were left out; {starred=keep} uses them.", excluded);
  return grid;
}

}  // namespace

// Prism may write its analyses after the XML, in binary.
std::vector<SheetEntry> prism_tables(std::string_view bytes, const ReadOptions& options) {
  constexpr std::string_view last_tag = "</GraphPadPrismFile>";
  const std::size_t end = bytes.find(last_tag);
  if (end != std::string_view::npos && end > XmlArchive::most_unpacked_bytes)
    throw LimitExceeded("the Prism file is too large; export the table as CSV");
  const auto document = std::make_shared<pugi::xml_document>();
  if (end == std::string_view::npos || !document->load_buffer(bytes.data(), end + last_tag.size()))
    throw InvalidInput("the Prism file is damaged; open it, and save it again as .pzfx");
  const bool keeps_excluded = options.starred == schema::Starred::keep;
  std::vector<SheetEntry> tables;
  for (const pugi::xml_node& table : document->document_element()) {
    if (!is_called(table, "Table") && !is_called(table, "HugeTable")) continue;
    tables.push_back({all_text(table.child("Title")), false, [document, table, keeps_excluded] {
                        return read_table(table, keeps_excluded);
                      }});
  }
  return tables;
}

}  // namespace exactrank::io
