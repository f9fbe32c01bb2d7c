// A Markdown table, as delimited text.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/faults.hpp"

namespace exactrank::io {

/// Of text that is one fenced block. Its lines keep their numbers.
void remove_code_fence(std::string& text);

/// The first table in the text, tab-separated and on its own line numbers; empty if there is none.
std::optional<std::string> markdown_table(std::string_view text, Notes& notes);

}  // namespace exactrank::io
