// Files that gzip or bgzip has packed.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "io/dataset.hpp"

namespace exactrank::io {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// Throws `InvalidInput` if the file is damaged, and `LimitExceeded` beyond `most_bytes`.
std::string gunzip(const File& file, std::size_t most_bytes);

}  // namespace exactrank::io
