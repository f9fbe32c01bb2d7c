#include "io/cells/unicode.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>

#include "exactrank/errors.hpp"

namespace exactrank::io {
namespace {

using namespace std::string_view_literals;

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

std::string_view encoding_of(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 4> marks{
      {{"\xFF\xFE\0\0"sv, "UTF-32LE"},
       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
       {"\xFF\xFE", "UTF-16LE"},
       {"\xFE\xFF", "UTF-16BE"}}};
  for (const auto& [mark, name] : marks) {
    if (bytes.starts_with(mark)) return name;
  }
  // Digits and delimiters in UTF-16 have a zero in every other byte.
  const std::string_view start = bytes.substr(0, 1000);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0 ? 1 : 0;
  if (zeros[1] > start.size() / 4) return "UTF-16LE";
  if (zeros[0] > start.size() / 4) return "UTF-16BE";
  std::size_t valid = 0;
  std::size_t invalid = 0;
  for_each_character(bytes, [&](int code, std::string_view /*bytes*/) {
    if (code < 0 || code >= 0x80) ++(code < 0 ? invalid : valid);
  });
  if (invalid > 0 && valid >= invalid) {  // Windows-1252 seldom passes for UTF-8 by chance
    throw InvalidInput("the file mixes UTF-8 with another encoding; save it as CSV in UTF-8");
  }
  return invalid == 0 ? "UTF-8" : "Windows-1252";
}

/// Windows-1252 is Latin-1 but for these characters, from 0x80 on. It leaves five bytes unused.
constexpr std::u16string_view windows_1252 = u"€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ"sv;

std::string converted(std::string_view bytes, std::string_view encoding) {
  const std::size_t width = encoding.starts_with("UTF-32")   ? 4
                            : encoding.starts_with("UTF-16") ? 2
                                                             : 1;
  std::size_t at = 0;
  const auto next_unit = [&]() -> std::int32_t {
    if (at + width > bytes.size()) return -1;
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < width; ++i)
      unit = unit << 8 |
             static_cast<unsigned char>(bytes[at + (encoding.ends_with("BE") ? i : width - 1 - i)]);
    at += width;
    return static_cast<std::int32_t>(unit);
  };
  std::string text;
  while (at < bytes.size()) {
    const std::size_t start = at;
    std::int32_t code = next_unit();
    if (width == 1 && code >= 0x80 && code < 0xA0) {
      code = windows_1252[code - 0x80] == 0 ? -1 : windows_1252[code - 0x80];
    } else if (width == 2 &&
               code >> 10 == 0xD800 >> 10) {  // A pair of surrogates is one character.
      const std::int32_t low = next_unit();
      code = low >> 10 == 0xDC00 >> 10 ? 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF)) : -1;
    }
    if (code < 0 || !utf8proc_codepoint_valid(code)) {
      throw InvalidInput(fmt::format(
          "byte {} is not UTF-8, UTF-16 or Windows-1252 text; save the file as CSV in UTF-8",
          start + 1));
    }
    std::array<utf8proc_uint8_t, 4> encoded{};
    text.append(encoded.begin(), encoded.begin() + utf8proc_encode_char(code, encoded.data()));
  }
  return text;
}

}  // namespace

DecodedText decode(std::string bytes) {
  if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InvalidInput(
        "this is an .xls workbook, or one with a password; in Excel or LibreOffice use Save As to "
        "write it as .xlsx or CSV");
  }
  const std::string_view encoding = encoding_of(bytes);
  std::string text = encoding == "UTF-8" ? std::move(bytes) : converted(bytes, encoding);
  while (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  if (text.find('\0') != std::string::npos)
    throw InvalidInput("this is not a text file; export the data as CSV");
  return {std::move(text), encoding};
}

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
