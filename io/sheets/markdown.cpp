// A Markdown table, as delimited text.
#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/cells/unicode.hpp"
#include "io/sheets/contents.hpp"

namespace exactrank::io {
namespace {

/// The line under the header, such as "| :-- | --: |".
bool is_rule(std::string_view line) {
  return line.find_first_not_of("|-:+ \t") == std::string_view::npos &&
         line.find('|') != std::string_view::npos && line.find('-') != std::string_view::npos;
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.size(), text.find_first_of("\r\n"));
    lines.push_back(trimmed(text.substr(0, end)));
    text.remove_prefix(std::min(text.size(), end + (text.substr(end, 2) == "\r\n" ? 2 : 1)));
  }
  return lines;
}

/// The best of a row is often in bold, and perhaps only its mean.
std::string without_emphasis(std::string cell) {
  for (const std::string_view mark : {"**", "__", "`", "*", "_"}) {
    cell = trimmed(cell);
    const std::size_t close = cell.rfind(mark);
    const bool whole = mark.size() == 2 || close + 1 == cell.size();
    if (cell.starts_with(mark) && close > mark.size() && whole)
      cell.erase(close, mark.size()).erase(0, mark.size());
  }
  return cell;
}

std::string tab_separated_row(std::string_view line) {
  std::string row;
  std::string cell;
  for (std::size_t at = line.starts_with('|') ? 1 : 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] != '|') {
      cell += line.substr(at, 2) == "\\|" ? line[++at] : line[at];
      continue;
    }
    append_tab_separated(row, without_emphasis(std::exchange(cell, {})));
  }
  return row;
}

}  // namespace

void remove_code_fence(std::string& text) {
  const std::size_t close = text.rfind("```");
  if (!text.starts_with("```") || close == 0 ||
      !trimmed(std::string_view(text).substr(close + 3)).empty())
    return;
  text.erase(close);
  text.erase(0, text.find_first_of("\r\n"));
}

std::optional<std::string> markdown_table(std::string_view text, Notes& notes) {
  if (std::ranges::none_of(lines_of(text.substr(0, 1 << 16)), is_rule)) return {};
  const std::vector<std::string_view> lines = lines_of(text);
  const auto is_row = [](std::string_view line) {
    return line.find('|') != std::string_view::npos;
  };
  const auto rule = std::ranges::find_if(lines, is_rule);
  if (rule == lines.begin() || rule == lines.end() || !is_row(rule[-1])) return {};
  std::string table(rule - lines.begin() - 1, '\n');
  auto line = rule - 1;
  for (; line != lines.end() && is_row(*line); ++line)
    table += (line == rule ? "" : tab_separated_row(*line)) + '\n';
  if (std::any_of(line, lines.end(), is_rule))
    notes.emplace_back(
        "Only the first Markdown table was read; {skip} passes over the lines before another.");
  return table;
}

}  // namespace exactrank::io
