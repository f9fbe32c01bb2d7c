// Converting text by the system's iconv. It is all in this header, so that only the reader links
// it.
#pragma once

#include <iconv.h>

#include <cstdint>
#include <optional>
#include <string>

namespace exactrank::platform {

/// Returns the text in UTF-8, and leaves in `bytes` what follows the first that is not valid.
/// Returns nothing if the system does not know the encoding.
inline std::optional<std::string> take_as_utf8(std::string& bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return {};
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  bytes.erase(0, bytes.size() - in_left);
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace exactrank::platform
