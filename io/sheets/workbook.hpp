// Files that hold several sheets: Excel's .xlsx, OpenDocument's .ods, and Prism's .pzfx.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/sheets/archive.hpp"
#include "io/sheets/grid.hpp"

namespace exactrank::io {

struct SheetEntry {
  std::string name;
  bool hidden;
  std::function<Grid()> read;
};

/// The archive must outlive the entries. There are none if it is not of that format.
std::vector<SheetEntry> excel_sheets(XmlArchive& archive);
std::vector<SheetEntry> open_document_sheets(XmlArchive& archive);
/// The values that Prism excludes are left out, unless the options keep starred ones.
std::vector<SheetEntry> prism_tables(std::string_view bytes, const ReadOptions& options);

inline bool is_zip_archive(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }
inline bool is_prism_file(std::string_view bytes) {
  return bytes.substr(0, 500).find("<GraphPadPrismFile") != std::string_view::npos;
}

/// Returns the sheet that the options name, or else the only visible one with data; and its name.
std::pair<Grid, std::string> read_workbook(std::string_view bytes, const ReadOptions& options);

}  // namespace exactrank::io
