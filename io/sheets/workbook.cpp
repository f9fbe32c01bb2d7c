// Finding the wanted sheet of an .xlsx workbook.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "exactrank/errors.hpp"
#include "io/cells/unicode.hpp"
#include "io/sheets/worksheet.hpp"

namespace exactrank::io {
namespace {

/// A part that another refers to.
struct Relation {
  std::string id;
  std::string type;
  std::string part;
};

std::vector<Relation> relations_of(XmlArchive& archive, const std::filesystem::path& part) {
  const std::string list = part.parent_path() / "_rels" / (part.filename().string() + ".rels");
  std::vector<Relation> relations;
  if (!archive.has(list)) return relations;
  const auto document = archive.read(list);
  for (const pugi::xml_node& item : document->document_element()) {
    const std::filesystem::path target = part.parent_path() / item.attribute("Target").value();
    relations.push_back({item.attribute("Id").value(),
                         std::filesystem::path(item.attribute("Type").value()).filename(),
                         target.lexically_normal().relative_path()});
  }
  return relations;
}

struct SheetEntry {
  std::string name;
  std::string part;
  bool hidden;
};

class Workbook {
 public:
  explicit Workbook(std::string_view bytes) : archive_(bytes) {
    const std::vector<Relation> top = relations_of(archive_, "");
    const auto main = std::ranges::find(top, "officeDocument", &Relation::type);
    const auto document =
        main != top.end() && main->part.ends_with(".xml") ? archive_.read(main->part) : nullptr;
    if (!document || !is_called(document->document_element(), "workbook"))
      throw InvalidInput(
          "this archive is not an .xlsx workbook; use Save As to write it as .xlsx or CSV");
    const pugi::xml_node root = document->document_element();
    tables_.from_1904 = child_called(root, "workbookPr").attribute("date1904").as_bool();
    const std::vector<Relation> parts = relations_of(archive_, main->part);
    if (const auto found = std::ranges::find(parts, "sharedStrings", &Relation::type);
        found != parts.end())
      tables_.read_strings(archive_.read(found->part)->document_element());
    if (const auto found = std::ranges::find(parts, "styles", &Relation::type);
        found != parts.end())
      tables_.read_styles(archive_.read(found->part)->document_element());
    for (const pugi::xml_node& sheet : child_called(root, "sheets")) {
      if (sheets.size() == most_sheets)
        throw LimitExceeded(fmt::format("the workbook has more than {} sheets", most_sheets));
      const std::string id = sheet
                                 .find_attribute([](const pugi::xml_attribute& own) {
                                   return std::string_view(own.name()).ends_with(":id");
                                 })
                                 .value();
      const auto found = std::ranges::find(parts, id, &Relation::id);
      if (found == parts.end()) throw InvalidInput("the workbook is damaged: a sheet is missing");
      sheets.push_back(
          {tidy_label(sheet.attribute("name").value()), found->part,
           sheet.attribute("state").as_string("visible") != std::string_view("visible")});
    }
  }

  Worksheet read(const SheetEntry& entry) {
    return {archive_.read(entry.part)->document_element(), tables_};
  }

  std::vector<SheetEntry> sheets;

 private:
  static constexpr std::size_t most_sheets = 1000;

  XmlArchive archive_;
  WorkbookTables tables_;
};

const SheetEntry& sheet_named(const std::vector<SheetEntry>& sheets, const std::string& name) {
  std::vector<std::string> names;
  for (const SheetEntry& sheet : sheets) {
    if (folded(sheet.name) == folded(name)) return sheet;
    names.push_back(sheet.name);
  }
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    if (std::to_string(i + 1) == name) return sheets[i];
  }
  throw Fault("{sheet} names '{}', but the sheets are {}", name, quoted_list(names));
}

}  // namespace

std::pair<Worksheet, std::string> read_workbook(std::string_view bytes,
                                                const ReadOptions& options) {
  Workbook workbook(bytes);
  if (options.sheet) {
    const SheetEntry& entry = sheet_named(workbook.sheets, *options.sheet);
    return {workbook.read(entry), entry.name};
  }
  // A sheet of remarks has hardly any numbers. It is passed over, unless the data are words too.
  std::vector<std::pair<Worksheet, std::string>> filled;
  for (const SheetEntry& entry : workbook.sheets) {
    if (entry.hidden) continue;
    if (Worksheet sheet = workbook.read(entry); sheet.cells > 0)
      filled.emplace_back(std::move(sheet), entry.name);
  }
  const auto remarks = [](const auto& sheet) {
    return sheet.first.numbers < 2 && sheet.first.cells < 12;
  };
  if (options.levels.empty() && !std::ranges::all_of(filled, remarks))
    std::erase_if(filled, remarks);
  if (filled.empty()) throw InvalidInput("there are no data: every visible sheet is empty");
  if (filled.size() == 1) return std::move(filled.front());
  std::vector<Choice> choices;
  choices.reserve(filled.size());
  for (const auto& [sheet, name] : filled)
    choices.push_back({fmt::format("the sheet '{}'", name), {{"sheet", {name}}}});
  throw Fault(Message("several sheets have data; say which to read:"), choices);
}

}  // namespace exactrank::io
