// Finding the wanted sheet of an .xlsx workbook.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "io/faults.hpp"
#include "io/sheets/worksheet.hpp"

namespace exactrank::io {

inline bool is_zip_archive(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

/// The sheet that the options name, or else the only visible one with data; and its name.
std::pair<Worksheet, std::string> read_workbook(std::string_view bytes, const ReadOptions& options);

}  // namespace exactrank::io
