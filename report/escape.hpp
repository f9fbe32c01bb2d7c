// Keeping users' text as text in every format.
#pragma once

#include <string>
#include <string_view>

namespace exactrank::report {

/// Quotes the field if need be. What a spreadsheet would run as a formula gets a leading
/// apostrophe.
std::string csv_text(std::string_view text);
std::string markdown_text(std::string_view text);
std::string latex_text(std::string_view text);
/// For HTML and SVG, in content or in a quoted attribute.
std::string xml_text(std::string_view text);

}  // namespace exactrank::report
