// The sheets of an .xlsx workbook, as delimited text. Source: the format is ECMA-376, part 1.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/faults.hpp"
#include "io/sheets/archive.hpp"

namespace exactrank::io {

/// What the cells of all sheets refer to.
struct WorkbookTables {
  void read_strings(const pugi::xml_node& root);
  void read_styles(const pugi::xml_node& root);

  std::vector<std::string> strings;
  std::vector<bool> shows_date;  ///< for each style
  bool from_1904 = false;
};

struct Worksheet {
  Worksheet(const pugi::xml_node& root, const WorkbookTables& tables);

  std::string text;  ///< tab-separated, with a line for each row
  std::size_t numbers = 0;
  std::size_t cells = 0;
  Notes notes;
  std::string fault;  ///< why it cannot be used, if so
};

inline bool is_zip_archive(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

/// Returns the sheet that the options name, or else the only visible one with data; and its name.
std::pair<Worksheet, std::string> read_workbook(std::string_view bytes, const ReadOptions& options);

}  // namespace exactrank::io
