// Labels as people mean them.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace exactrank::io {

/// Without spaces of any kind at either end.
std::string_view trimmed(std::string_view text);

/// Composed accents, single spaces, and no control characters.
std::string tidy_label(std::string_view text);

/// The same in one case, for comparing. Forms that mean something else, as ² beside 2, stay apart.
std::string folded(std::string_view text);

/// In terminal columns.
std::size_t display_width(std::string_view text);

/// Tidy, and cut to about this many characters.
std::string shortened(std::string_view text, std::size_t length = 40);

}  // namespace exactrank::io
