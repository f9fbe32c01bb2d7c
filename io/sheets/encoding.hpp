// Bytes to UTF-8 text.
#pragma once

#include <optional>
#include <string>

namespace exactrank::io {

struct DecodedText {
  std::string text;
  std::string encoding;  ///< It is empty if the bytes were UTF-8 already.
};

/// Finds the encoding unless it is given. Throws `InvalidInput` for files that are not text.
DecodedText decode(std::string bytes, const std::optional<std::string>& encoding = {});

}  // namespace exactrank::io
