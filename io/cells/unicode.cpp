#include "io/cells/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>

namespace exactrank::io {
namespace {

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

const utf8proc_uint8_t* as_utf8(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

/// Calls `visit(code, bytes)` for each character; the code is −1 for a byte that begins none.
template <class Visit>
void for_each_character(std::string_view text, const Visit& visit) {
  while (!text.empty()) {
    utf8proc_int32_t code = static_cast<unsigned char>(text[0]);
    const auto length =
        code < 0x80
            ? 1
            : std::max<std::ptrdiff_t>(1, utf8proc_iterate(as_utf8(text), std::ssize(text), &code));
    visit(code, text.substr(0, length));
    text.remove_prefix(length);
  }
}

std::string mapped(std::string_view text, int options) {
  utf8proc_uint8_t* result = nullptr;
  const auto length =
      utf8proc_map(as_utf8(text), std::ssize(text), &result,
                   static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(result, std::free);
  return length < 0 ? std::string(text) : std::string(result, result + length);
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  const auto plain = [](char c) { return c > ' ' && c <= '~'; };
  for (std::size_t before = 0;
       !text.empty() && !(plain(text.front()) && plain(text.back())) && before != text.size();) {
    before = text.size();
    for (const std::string_view space :
         {" ", "\t", "\r", "\n", "\u00A0", "\u202F", "\u2009", "\u200B", "\u3000", "\uFEFF"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string tidy_label(std::string_view text) {
  std::string label;
  for_each_character(trimmed(text), [&label](int code, std::string_view bytes) {
    const auto category =
        code < 0 || (code | 1) == 0xFFFF ? UTF8PROC_CATEGORY_CC : utf8proc_category(code);
    if (category < UTF8PROC_CATEGORY_ZS || category > UTF8PROC_CATEGORY_CC) {
      label += bytes;
    } else if (!label.ends_with(' ')) {
      label += ' ';
    }
  });
  return std::string(trimmed(is_ascii(label) ? label : mapped(label, 0)));
}

std::string folded(std::string_view text) {
  std::string label;
  for_each_character(tidy_label(text), [&label](int code, std::string_view bytes) {
    const bool other_width = code >= 0xFF01 && code <= 0xFFEE;
    label += other_width ? mapped(bytes, UTF8PROC_COMPAT) : bytes;
  });
  if (!is_ascii(label)) return mapped(label, UTF8PROC_CASEFOLD | UTF8PROC_IGNORE | UTF8PROC_LUMP);
  for (char& c : label) c = static_cast<char>(utf8proc_tolower(c));
  return label;
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for_each_character(text, [&width](int code, std::string_view /*bytes*/) {
    width += code < 0x80 ? 1 : utf8proc_charwidth(code);
  });
  return width;
}

std::string shortened(std::string_view text, std::size_t length) {
  std::string kept;
  std::size_t count = 0;
  for_each_character(tidy_label(text.substr(0, 8 * length)),
                     [&](int /*code*/, std::string_view bytes) {
                       if (count++ < length) kept += bytes;
                     });
  return count > length ? kept + "…" : kept;
}

}  // namespace exactrank::io
