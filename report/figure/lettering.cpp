#include "report/figure/lettering.hpp"

#include <algorithm>
#include <array>
#include <cstddef>

#include "io/cells/unicode.hpp"

namespace exactrank::report::figure {
namespace {

/// The advances of Helvetica's characters from the space on, in hundredths of an em, rounded up.
/// Arial and Liberation Sans have the same.
constexpr std::array<unsigned char, 95> advances{
    28, 28, 36, 56, 56, 89, 67, 20, 34,  34, 39, 59, 28, 34, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56,
    56, 56, 28, 28, 59, 59, 59, 56, 102, 67, 67, 73, 73, 67, 62, 78, 73, 28, 50, 67, 56, 84, 73, 78,
    67, 78, 73, 67, 62, 73, 67, 95, 67,  67, 62, 28, 28, 28, 47, 56, 34, 56, 56, 50, 56, 56, 28, 56,
    56, 23, 23, 50, 23, 84, 56, 56, 56,  56, 34, 50, 28, 56, 50, 73, 50, 50, 50, 34, 26, 34, 59};

/// The bytes of the first character, in UTF-8.
std::string_view first_character(std::string_view text) {
  std::size_t size = 1;
  while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0) == 0x80) ++size;
  return text.substr(0, size);
}

}  // namespace

double width_of(std::string_view text, int size) {
  double hundredths = 0;
  for (; !text.empty(); text.remove_prefix(first_character(text).size())) {
    const bool plain = text[0] >= ' ' && text[0] <= '~';
    hundredths += plain ? advances.at(text[0] - ' ')
                        : std::array{0, 72, 110}.at(
                              std::min<std::size_t>(2, io::display_width(first_character(text))));
  }
  return hundredths * size / 100;
}

double widest(const std::vector<std::string>& texts, int size) {
  double width = 0;
  for (const std::string& text : texts) width = std::max(width, width_of(text, size));
  return width;
}

std::vector<std::string> wrapped(std::string_view text, double room, int size, bool within_words) {
  std::vector<std::string> lines;
  const auto add = [&](std::string_view piece) {
    if (lines.empty() || width_of(io::trimmed(lines.back() + std::string(piece)), size) > room)
      lines.emplace_back();
    lines.back() += piece;
  };
  while (!text.empty()) {
    std::string_view word =
        text.substr(0, std::min(text.find_first_of(" -_", 1), text.size() - 1) + 1);
    text.remove_prefix(word.size());
    if (!within_words || width_of(io::trimmed(word), size) <= room) {
      add(word);
      continue;
    }
    for (; !word.empty(); word.remove_prefix(first_character(word).size()))
      add(first_character(word));
  }
  for (std::string& line : lines) line = std::string(io::trimmed(line));
  return lines;
}

}  // namespace exactrank::report::figure
