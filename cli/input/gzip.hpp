// Files that gzip or bgzip has packed.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "cli/input/dataset.hpp"

namespace exactrank::cli {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// Throws `InvalidInput` if the file is damaged, and `LimitExceeded` beyond `most_bytes`.
std::string gunzip(const File& file, std::size_t most_bytes);

}  // namespace exactrank::cli
