// Finding the wanted sheet of a workbook.
#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "exactrank/errors.hpp"
#include "io/cells/unicode.hpp"
#include "io/sheets/workbook.hpp"

namespace exactrank::io {
namespace {

constexpr std::size_t most_sheets = 1000;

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

std::pair<Grid, std::string> read_workbook(std::string_view bytes, const ReadOptions& options) {
  std::optional<XmlArchive> archive;
  std::vector<SheetEntry> sheets;
  if (is_zip_archive(bytes)) {
    sheets = excel_sheets(archive.emplace(bytes));
    if (sheets.empty()) sheets = open_document_sheets(*archive);
    if (sheets.empty() && archive->has("document.json"))
      throw InvalidInput("this is a .prism file; in Prism use Save As to write it as .pzfx");
    if (sheets.empty())
      throw InvalidInput(
          "this archive is not an .xlsx or .ods workbook; use Save As to write it as one, or as "
          "CSV");
  } else {
    sheets = prism_tables(bytes, options);
  }
  if (sheets.size() > most_sheets)
    throw LimitExceeded(fmt::format("the workbook has more than {} sheets", most_sheets));
  if (options.sheet) {
    const SheetEntry& entry = sheet_named(sheets, *options.sheet);
    return {entry.read(), entry.name};
  }
  // A sheet of remarks has hardly any numbers. It is passed over, unless the data are words too.
  std::vector<std::pair<Grid, std::string>> filled;
  std::size_t held = 0;
  for (const SheetEntry& entry : sheets) {
    if (entry.hidden) continue;
    if (Grid sheet = entry.read(); sheet.cells() > 0)
      filled.emplace_back(std::move(sheet), entry.name);
    // Repeats let a small file fill many sheets. With so many cells, two already have data.
    if (!filled.empty() && filled.back().second == entry.name) held += filled.back().first.cells();
    if (held > XmlArchive::most_unpacked_bytes / 8) break;
  }
  const auto remarks = [](const auto& sheet) {
    return sheet.first.numbers() < 2 && sheet.first.cells() < 12;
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
