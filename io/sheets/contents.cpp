#include "io/sheets/contents.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "exactrank/errors.hpp"
#include "io/sheets/encoding.hpp"
#include "io/sheets/workbook.hpp"

namespace exactrank::io {
namespace {

/// Erases the lines before line `first`, and returns the number of the one that now opens the text.
std::size_t skip_lines(std::string& text, std::size_t first) {
  std::size_t at = 0;
  std::size_t line = 1;
  for (; at < text.size() && line < first; ++line) {
    at = std::min(text.size(), text.find_first_of("\r\n", at));
    at = std::min(text.size(), at + (text.compare(at, 2, "\r\n") == 0 ? 2 : 1));
  }
  text.erase(0, at);
  return line;
}

/// These formats are known by their first bytes, and are not read.
void check_format(std::string_view bytes) {
  constexpr auto formats = std::to_array<std::pair<std::string_view, const char*>>({
      {"\xD0\xCF\x11\xE0",
       "an .xls workbook, or one with a password; in Excel or LibreOffice use Save As to write it "
       "as .xlsx or CSV"},
      {"PCFFGRA4", "a Prism .pzf file; in Prism use Save As to write it as .pzfx"},
      {"<office:document", "a flat .fods workbook; in LibreOffice use Save As to write it as .ods"},
  });
  for (const auto& [mark, words] : formats) {
    if (bytes.starts_with(mark) ||
        (bytes.starts_with("<?xml") && bytes.substr(0, 200).find(mark) != std::string_view::npos))
      throw Fault("this is {}", words);
  }
}

Contents open_workbook(std::string_view bytes, const ReadOptions& options, Notes& notes) {
  if (options.delimiter) throw Fault("{delimiter} is for text files, and this is a workbook");
  const auto [grid, name] = read_workbook(bytes, options);
  std::string text = grid.text(options.decimal_mark.value_or('.'), notes);
  const std::size_t line = skip_lines(text, options.skipped_lines + std::size_t{1});
  return {{std::move(text), '\t', line},
          fmt::format("from the sheet '{}'", name),
          {},
          true,
          grid.time_columns(),
          grid.is_titled,
          grid.holds_counts};
}

}  // namespace

Contents contents_of(std::string bytes, const ReadOptions& options, Notes& notes) {
  if (is_zip_archive(bytes) || is_prism_file(bytes)) return open_workbook(bytes, options, notes);
  check_format(bytes);
  if (options.sheet) throw Fault("{sheet} is for workbooks, and this is not one");
  auto [text, encoding] = decode(std::move(bytes), options.encoding);
  remove_code_fence(text);

  // Excel may name the delimiter on a line of its own.
  const bool named = text.starts_with("sep=") && text.find_first_of(",;\t|") == 4;
  const std::optional<char> given = named ? options.delimiter.value_or(text[4]) : options.delimiter;
  const std::size_t line =
      skip_lines(text, std::max(options.skipped_lines, named ? 1 : 0) + std::size_t{1});
  if (auto table = given.value_or('|') == '|' ? markdown_table(text, notes) : std::nullopt)
    return {{std::move(*table), '\t', line}, "a Markdown table", encoding};
  const char delimiter = given ? *given : detect_delimiter(text);
  return {{std::move(text), delimiter, line},
          fmt::format("{}-separated", delimiter_name(delimiter)),
          encoding};
}

}  // namespace exactrank::io
