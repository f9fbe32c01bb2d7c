#include "io/cells/notation.hpp"

#include <array>
#include <initializer_list>

#include <algorithm>
#include <cmath>

#include "exactrank/errors.hpp"
#include "io/cells/names.hpp"
#include "io/cells/number.hpp"
#include "io/cells/unicode.hpp"

namespace exactrank::io {
namespace {

/// In bytes; "mmol/mol creat" is about the longest in use.
constexpr std::size_t longest_unit = 16;

/// Takes what was found and the spaces after it; returns it, or nothing.
std::string_view take_sign(std::string_view& text, std::initializer_list<std::string_view> signs) {
  const std::string_view before = text;
  if (!take_prefix(text, signs)) return {};
  const std::size_t length = before.size() - text.size();
  text = trimmed(text);
  return before.substr(0, length);
}

/// The longest beginning that is a number.
std::string_view take_number(std::string_view& text) {
  for (std::size_t end = std::min<std::size_t>(text.size(), 40); end > 0; --end) {
    const std::string_view number = text.substr(0, end);
    if (!is_digit(number.back()) || !parse_any_number(number)) continue;
    text = trimmed(text.substr(end));
    return number;
  }
  return {};
}

bool take_spread(std::string_view& text) {
  std::string_view rest = text;
  const bool bracketed = !take_sign(rest, {"(", "["}).empty();
  const bool plus_minus = !take_sign(rest, {"±", "+/-", "+/\u2212", "+-"}).empty();
  if ((!bracketed && !plus_minus) || take_number(rest).empty()) return false;
  if (bracketed) take_sign(rest, {"%"});
  if (bracketed && take_sign(rest, {")", "]"}).empty()) return false;
  text = rest;
  return true;
}

bool take_marks(std::string_view& text) {
  const std::size_t length = text.size();
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view mark : {"*", "†", "‡", "•", "◦"}) {
      if (text.ends_with(mark)) text = trimmed(text.substr(0, text.size() - mark.size()));
    }
  }
  return text.size() < length;
}

/// A digit may end it, as in m2, but "4O.5" and "3 to 4" have no unit.
bool could_follow_number(std::string_view unit) {
  const bool opens = static_cast<unsigned char>(unit.front()) >= 'A' || unit.front() == '%' ||
                     unit.front() == '$' || unit.front() == '/';
  const std::size_t digit = unit.find_first_of("0123456789");
  return opens && unit.size() <= longest_unit && !unit.starts_with("±") &&
         (digit == std::string_view::npos ||
          (unit.find('/') < digit && unit.find('.') == std::string_view::npos) ||
          unit.ends_with("m2") || unit.ends_with("m3"));
}

}  // namespace

std::optional<Measurement> parse_measurement(std::string_view cell) {
  using enum Measurement::Bound;
  if (cell.size() > 60 || starts_with_letter(cell) || std::ranges::none_of(cell, is_digit))
    return {};
  Measurement own{.marked = take_marks(cell)};
  own.bound = !take_sign(cell, {"<=", "≤"}).empty()   ? at_most
              : !take_sign(cell, {">=", "≥"}).empty() ? at_least
              : !take_sign(cell, {"<"}).empty()       ? below
              : !take_sign(cell, {">"}).empty()       ? above
                                                      : none;
  own.unit = take_sign(cell, {"$", "€", "£", "¥"});
  own.number = take_number(cell);
  if (cell == ".") cell = {};  // Prism writes whole numbers as in "57.".
  if (own.number.empty()) return {};
  if (own.unit.empty()) own.unit = take_sign(cell, {"%"});
  own.has_spread = take_spread(cell);
  if (cell.empty() || cell == own.unit) return own;
  if (!own.unit.empty() || !could_follow_number(cell)) return {};
  own.unit = cell;
  return own;
}

std::optional<std::string_view> censored_number(std::string_view cell) {
  if (!cell.ends_with('+') && !cell.starts_with('>')) return {};
  const std::string_view number =
      trimmed(cell.ends_with('+') ? cell.substr(0, cell.size() - 1) : cell.substr(1));
  return parse_any_number(number) ? std::optional(number) : std::nullopt;
}

std::optional<double> parse_infinity(std::string_view cell) {
  const double sign = take_prefix(cell, {"-", "\u2212"}) ? -1 : 1;
  take_prefix(cell, {"+"});
  if (cell.size() != 3 && cell.size() != 8) return {};
  const std::string word = folded(cell);
  return word == "inf" || word == "infinity" || word == "∞" ? std::optional(sign * HUGE_VAL)
                                                            : std::nullopt;
}

bool is_below_unstated_limit(std::string_view cell) {
  if (!cell.starts_with('<') || cell.size() > 8) return false;
  return std::ranges::count(std::array{"lod", "loq", "lloq", "lld", "dl", "mdl", "rl", "ld", "lq"},
                            folded(cell.substr(1))) > 0;
}

bool is_unit(std::string_view cell) {
  if (cell.empty() || cell.size() > longest_unit + 2 || is_missing(cell) || parse_measurement(cell))
    return false;
  const auto holds = [cell](std::string_view sign) {
    return cell.find(sign) != std::string_view::npos;
  };
  return (cell.starts_with('(') && cell.ends_with(')')) ||
         (cell.starts_with('[') && cell.ends_with(']')) ||
         std::ranges::any_of(std::array{"/", "%", "°", "µ", "μ", "$", "€", "£"}, holds) ||
         is_named_like(Meaning::unit, cell);
}

Notation::Notation(const ReadOptions& options) : of_times_(options.of_times) {
  for (const std::string& code : options.missing) {
    missing_words_.push_back(folded(code));
    if (const auto number = parse_any_number(code)) missing_numbers_.push_back(*number);
  }
  for (const std::string& word : options.levels) {
    if (word.empty() || level(word))
      throw Fault(
          "{levels} must name each level once, but has '{}'; quote a level that holds a comma",
          word);
    levels_.push_back(folded(word));
  }
}

CellKind Notation::kind(std::string_view cell) const {
  if (level(cell)) return CellKind::level;
  if (is_missing(cell) || is_missing_code(cell)) return CellKind::missing;
  if (parse_any_number(cell)) return CellKind::number;
  return parse_measurement(cell) || parse_infinity(cell) || is_below_unstated_limit(cell) ||
                 (of_times_ && censored_number(cell))
             ? CellKind::measurement
             : CellKind::word;
}

bool Notation::is_missing_code(std::string_view cell) const {
  if (missing_words_.empty()) return false;
  const std::optional<double> number = parse_any_number(cell);
  return number ? std::ranges::count(missing_numbers_, *number) > 0
                : std::ranges::count(missing_words_, folded(cell)) > 0;
}

std::optional<double> Notation::level(std::string_view cell) const {
  if (levels_.empty()) return {};
  const auto found = std::ranges::find(levels_, folded(cell));
  if (found == levels_.end()) return {};
  return static_cast<double>(found - levels_.begin() + 1);
}

}  // namespace exactrank::io
