// The sheets of an .xlsx workbook. Source: the format is ECMA-376, part 1.
#pragma once

#include <string>
#include <vector>

#include "io/faults.hpp"
#include "io/sheets/archive.hpp"
#include "io/sheets/grid.hpp"

namespace exactrank::io {

/// What the cells of all sheets refer to.
struct WorkbookTables {
  void read_strings(const pugi::xml_node& root);
  void read_styles(const pugi::xml_node& root);

  std::vector<std::string> strings;
  std::vector<NumberFormat> formats;  ///< There is one for each style.
  bool from_1904 = false;
  bool awaits_calculation = false;
};

Grid read_worksheet(const pugi::xml_node& root, const WorkbookTables& tables);

}  // namespace exactrank::io
