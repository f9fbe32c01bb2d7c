#include "io/cells/number.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <system_error>

#include "exactrank/errors.hpp"
#include "io/cells/unicode.hpp"
#include "io/faults.hpp"

namespace exactrank::io {
namespace {

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const auto [end, fault] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  if (fault != std::errc() || end != text.data() + text.size()) return {};
  // A number too small for a double must not pass for 0.
  if (value == 0 && text.find_first_of("123456789") < text.find_first_of("eE")) return {};
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::size_t take_digits(std::string_view& text, std::string& digits) {
  const std::size_t count = std::ranges::find_if_not(text, is_digit) - text.begin();
  digits += text.substr(0, count);
  text.remove_prefix(count);
  return count;
}

}  // namespace

bool take_prefix(std::string_view& text, std::initializer_list<std::string_view> prefixes) {
  const auto found = std::ranges::find_if(
      prefixes, [text](std::string_view prefix) { return text.starts_with(prefix); });
  if (found == prefixes.end()) return false;
  text.remove_prefix(found->size());
  return true;
}

// Their names differ by language, but nearly all end alike. LibreOffice also writes "Err:502".
bool is_spreadsheet_error(std::string_view cell) {
  if (cell.starts_with("Err:")) return cell.size() == 7 && is_digit(cell.back());
  return cell.starts_with('#') && cell.size() > 2 && cell.size() < 20 &&
         (cell.ends_with('!') || cell.ends_with('?') ||
          std::ranges::count(std::array{"#N/A", "#NV", "#N/D", "#N/B", "#GETTING_DATA"}, cell) > 0);
}

bool is_missing(std::string_view cell) {
  if (cell.empty() || is_spreadsheet_error(cell)) return true;
  if (cell.size() > 4 || is_digit(cell.back())) return false;
  const std::string word = folded(cell);
  return std::ranges::count(std::array{"na", "n/a", "nan", "#n/a", "<na>", "null", "."}, word) > 0;
}

std::optional<double> parse_number(std::string_view cell, char decimal_mark) {
  if (cell.size() < 100 &&
      cell.find("\xEF\xBC") != std::string_view::npos) {  // Full-width forms begin so.
    if (const std::string narrow = folded(cell); narrow.find("\xEF\xBC") == std::string::npos)
      return parse_number(narrow, decimal_mark);
  }
  if (cell.empty() || !is_digit(cell.back()))
    return cell.ends_with('.') && decimal_mark == '.' ? parse_plain(cell) : std::nullopt;
  if (decimal_mark == '.') {
    if (const auto value = parse_plain(cell)) return value;
  }
  std::string plain = take_prefix(cell, {"-", "\u2212", "\u2013"}) ? "-" : "";
  if (plain.empty()) take_prefix(cell, {"+"});
  const bool leading_zero = cell.starts_with('0');
  const std::size_t leading = take_digits(cell, plain);
  while (take_prefix(
      cell, {decimal_mark == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"})) {
    if (leading_zero || leading < 1 || leading > 3 || take_digits(cell, plain) != 3) return {};
  }
  if (take_prefix(cell, {{&decimal_mark, 1}})) plain += '.';
  if (cell.starts_with('-')) return {};
  return parse_plain(plain.append(cell));
}

std::optional<double> parse_any_number(std::string_view cell) {
  if (starts_with_letter(cell)) return {};
  const auto with_point = parse_number(cell, '.');
  return with_point || cell.find_first_of(",.") == std::string_view::npos ? with_point
                                                                          : parse_number(cell, ',');
}

void DecimalEvidence::add(std::string_view cell) {
  if (std::ranges::none_of(cell, [](char c) { return c == ',' || c == '.'; })) {
    unmarked_hundreds_ |= cell.size() == 3 && is_digit(cell[0]);
    return;
  }
  const bool with_point = parse_number(cell, '.').has_value();
  const bool with_comma = parse_number(cell, ',').has_value();
  if (with_point && with_comma && doubtful_.find(',') == std::string_view::npos) doubtful_ = cell;
  point_ |= with_point && !with_comma;
  comma_ |= with_comma && !with_point;
}

char DecimalEvidence::mark(char delimiter) const {
  if (point_ != comma_) return point_ ? '.' : ',';
  if (doubtful_.empty()) return '.';
  // Beside plain hundreds, 1.234 may be thousands where semicolons hint at decimal commas.
  const bool has_comma = doubtful_.find(',') != std::string_view::npos;
  if (!mixed() && !has_comma && !(delimiter == ';' && unmarked_hundreds_)) return '.';
  if (!mixed() && has_comma && delimiter == ';' && !unmarked_hundreds_) return ',';
  throw Fault(
      "'{}' could have a decimal mark or a thousands separator; say which mark is decimal with "
      "{decimal=point} or {decimal=comma}",
      doubtful_);
}

}  // namespace exactrank::io
