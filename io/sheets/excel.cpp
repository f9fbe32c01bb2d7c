// Finding the sheets of an .xlsx workbook.
#include <algorithm>
#include <map>
#include <memory>
#include <set>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "io/cells/unicode.hpp"
#include "io/sheets/workbook.hpp"
#include "io/sheets/worksheet.hpp"

namespace exactrank::io {
namespace {

/// A part that another refers to.
struct Relation {
  std::string id;
  std::string type;
  std::string part;
};

/// Returns the part that a link leads to. The names may be any bytes, which a path on Windows
/// cannot.
std::string part_linked(const std::string& folder, const std::string& link) {
  std::istringstream steps(link.starts_with('/') ? link : folder + link);
  std::string part;
  for (std::string step; std::getline(steps, step, '/');) {
    if (step == "..") {
      if (!part.empty()) part.erase(part.rfind('/'));
    } else if (!step.empty() && step != ".") {
      part += '/' + step;
    }
  }
  return part.erase(0, 1);
}

std::vector<Relation> relations_of(XmlArchive& archive, const std::string& part) {
  const std::string folder = part.substr(0, part.rfind('/') + 1);
  const std::string list = folder + "_rels/" + part.substr(folder.size()) + ".rels";
  std::vector<Relation> relations;
  if (!archive.has(list)) return relations;
  const auto document = archive.read(list);
  for (const pugi::xml_node& item : document->document_element()) {
    const std::string type = item.attribute("Type").value();
    relations.push_back({item.attribute("Id").value(), type.substr(type.rfind('/') + 1),
                         part_linked(folder, item.attribute("Target").value())});
  }
  return relations;
}

}  // namespace

std::vector<SheetEntry> excel_sheets(XmlArchive& archive) {
  const std::vector<Relation> top = relations_of(archive, "");
  const auto main = std::ranges::find(top, "officeDocument", &Relation::type);
  const auto document =
      main != top.end() && main->part.ends_with(".xml") ? archive.read(main->part) : nullptr;
  if (!document || !is_called(document->document_element(), "workbook")) return {};
  const pugi::xml_node root = document->document_element();
  const auto tables = std::make_shared<WorkbookTables>();
  tables->from_1904 = child_called(root, "workbookPr").attribute("date1904").as_bool();
  tables->awaits_calculation = child_called(root, "calcPr").attribute("fullCalcOnLoad").as_bool();
  std::map<std::string, std::string> parts;
  std::set<std::string> types;
  for (const Relation& relation : relations_of(archive, main->part)) {
    parts.emplace(relation.id, relation.part);
    if (!types.insert(relation.type).second) continue;
    if (relation.type == "sharedStrings")
      tables->read_strings(archive.read(relation.part)->document_element());
    if (relation.type == "styles")
      tables->read_styles(archive.read(relation.part)->document_element());
  }
  std::vector<SheetEntry> sheets;
  for (const pugi::xml_node& sheet : child_called(root, "sheets")) {
    // A hidden sheet of macros has no part, and is never read.
    const auto read = [&archive, tables, part = parts[attribute_called(sheet, "id").value()]] {
      if (part.empty()) throw InvalidInput("the workbook is damaged: a sheet is missing");
      return read_worksheet(archive.read(part)->document_element(), *tables);
    };
    sheets.push_back({tidy_label(sheet.attribute("name").value()),
                      sheet.attribute("state").as_string("visible") != std::string_view("visible"),
                      read});
  }
  return sheets;
}

}  // namespace exactrank::io
