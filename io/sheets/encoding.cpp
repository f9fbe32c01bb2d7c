#include "io/sheets/encoding.hpp"

#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <type_traits>
#include <utility>

#include "io/faults.hpp"

namespace exactrank::io {
namespace {

/// Only the bytes beyond ASCII tell encodings apart, so uchardet reads from just before the first.
/// It is sure of UTF-8 after six characters, and a table may have one, so it reads them six times.
std::string encoding_of(std::string_view bytes) {
  const auto is_high = [](char c) { return (c & 0x80) != 0; };
  const std::ptrdiff_t first = std::ranges::find_if(bytes, is_high) - bytes.begin();
  const std::string_view sample = bytes.substr(std::max<std::ptrdiff_t>(0, first - 200), 1 << 20);
  const std::unique_ptr<uchardet, decltype(&uchardet_delete)> detector(uchardet_new(),
                                                                       uchardet_delete);
  for (int pass = 0; pass < 6; ++pass)
    uchardet_handle_data(detector.get(), sample.data(), sample.size());
  uchardet_data_end(detector.get());
  return uchardet_get_charset(detector.get());
}

std::string converted(std::string& bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1)
    throw Fault("the encoding '{}' is unknown; name another with {encoding}", encoding);
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(opened,
                                                                                    iconv_close);
  std::string text;
  std::array<char, 1 << 14> buffer{};
  char* next = bytes.data();
  for (std::size_t left = bytes.size(); left > 0;) {
    char* end = buffer.data();
    std::size_t room = buffer.size();
    if (iconv(opened, &next, &left, &end, &room) == static_cast<std::size_t>(-1) &&
        errno != E2BIG) {
      throw Fault("byte {} is not {} text; save the file as CSV in UTF-8, or give its {encoding}",
                  bytes.size() - left + 1, encoding);
    }
    text.append(buffer.data(), end);
  }
  return text;
}

}  // namespace

DecodedText decode(std::string bytes, const std::optional<std::string>& encoding) {
  if (bytes.empty()) return {};
  const std::string name = encoding ? *encoding : encoding_of(bytes);
  std::string text = name.empty() || name == "ASCII" ? std::move(bytes) : converted(bytes, name);
  if (name.empty() || text.find('\0') != std::string::npos) {
    throw Fault(
        "this is not a text file, or its encoding cannot be told; export the data as CSV, or name "
        "it, as in {encoding=utf-8} or {encoding=utf-16le}");
  }
  while (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (text.ends_with('\x1A')) text.pop_back();  // DOS marks the end of a file so.
  return {std::move(text), name == "ASCII" || name == "UTF-8" ? "" : name};
}

}  // namespace exactrank::io
