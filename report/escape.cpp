// Keeping users' text as text in every format.
#include <map>
#include <string>
#include <string_view>

#include "report/report.hpp"

namespace exactrank::report {
namespace {

/// Gives each of `backslashed` a backslash, and replaces the keys of `replaced`.
std::string escaped(std::string_view text, std::string_view backslashed,
                    const std::map<char, std::string_view>& replaced) {
  std::string out;
  for (const char c : text) {
    if (const auto replacement = replaced.find(c); replacement != replaced.end()) {
      out += replacement->second;
      continue;
    }
    if (backslashed.find(c) != std::string_view::npos) out += '\\';
    out += c;
  }
  return out;
}

}  // namespace

std::string csv_text(std::string_view text) {
  const bool negative_number = text.size() > 1 && text[0] == '-' &&
                               text.find_first_not_of("0123456789.", 1) == std::string_view::npos;
  const bool formula = text.find_first_of("=+-@\t\r") == 0 && !negative_number;
  const std::string field = (formula ? "'" : "") + escaped(text, "", {{'"', "\"\""}});
  return text.find_first_of(",;\"\t\r\n") == std::string_view::npos ? field : '"' + field + '"';
}

std::string markdown_text(std::string_view text) {
  return escaped(text, "\\`*_[]|~$#", {{'<', "&lt;"}, {'>', "&gt;"}, {'&', "&amp;"}});
}

std::string xml_text(std::string_view text) {
  return escaped(text, "",
                 {{'<', "&lt;"}, {'>', "&gt;"}, {'&', "&amp;"}, {'"', "&quot;"}, {'\'', "&#39;"}});
}

}  // namespace exactrank::report
