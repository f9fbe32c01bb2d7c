#include "cli/input/advice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string_view>

#include "cli/input/cells/number.hpp"
#include "cli/input/cells/unicode.hpp"

namespace exactrank::cli {
namespace {

constexpr std::size_t most_listed = 12;

std::string enclosed(std::string_view text, char quote, std::string_view escaped_quote) {
  std::string result(1, quote);
  for (const char& c : text) result += c == quote ? escaped_quote : std::string_view(&c, 1);
  return result + quote;
}

bool is_shell_safe(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
         std::string_view("-_.,/=:+%@").find(c) != std::string_view::npos;
}

}  // namespace

std::string commands_for(const std::vector<Suggestion>& suggestions, const ReadOptions& options) {
  std::string lines;
  for (std::size_t i = 0; i < std::min(most_listed, suggestions.size()); ++i) {
    lines += fmt::format("\n  {}:\n    {} {}", suggestions[i].meaning, options.command,
                         shell_words(suggestions[i].arguments));
  }
  return lines;
}

std::string shell_words(const std::vector<std::string>& words) {
  std::string line;
  for (const std::string& word : words) {
    const bool safe = !word.empty() && std::ranges::all_of(word, is_shell_safe);
    line += (line.empty() ? "" : " ") + (safe ? word : enclosed(word, '\'', R"('\'')"));
  }
  return line;
}

std::string option_list(const std::vector<std::string>& items) {
  std::vector<std::string> written;
  written.reserve(items.size());
  for (const std::string& item : items)
    written.push_back(item.find_first_of(",\"") == std::string::npos ? item
                                                                     : enclosed(item, '"', "\"\""));
  return fmt::format("{}", fmt::join(written, ","));
}

std::string quoted_list(const std::vector<std::string>& items) {
  std::string list;
  for (std::size_t i = 0; i < std::min(most_listed, items.size()); ++i)
    list += fmt::format("{}'{}'", i == 0 ? "" : ", ", shortened(items[i]));
  return items.size() > most_listed
             ? fmt::format("{} and {} more", list, items.size() - most_listed)
             : list;
}

}  // namespace exactrank::cli
