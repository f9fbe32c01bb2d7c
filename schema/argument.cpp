#include "schema/argument.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <iterator>
#include <limits>

namespace exactrank::schema {
namespace {

[[noreturn]] void refuse_argument(const Argument& argument, const std::string& wanted) {
  throw InvalidInput(argument.name + " takes " + wanted + ", but got '" + argument.text() + "'");
}

std::string without_spaces(std::string text) {
  return text.erase(text.find_last_not_of(" \t") + 1).erase(0, text.find_first_not_of(" \t"));
}

}  // namespace

std::vector<std::string> split_list(std::string_view text, char separator) {
  std::vector<std::string> items;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.size(), text.find(separator, begin));
    items.push_back(without_spaces(std::string(text.substr(begin, end - begin))));
    begin = end + 1;
  }
  return items;
}

const std::string& Argument::text() const {
  if (texts.size() != 1) throw InvalidInput(name + " takes a single value");
  return texts.front();
}

Rational Argument::number() const {
  const std::string digits = without_spaces(text());
  try {
    return parse_rational(digits);
  } catch (const InvalidInput&) {
    refuse_argument(*this, "a number");
  }
}

std::vector<Argument> Argument::items() const {
  std::vector<Argument> all(texts.size(), {name, {}});
  for (std::size_t i = 0; i < all.size(); ++i) all[i].texts = {texts[i]};
  return all;
}

std::vector<Rational> Argument::numbers() const {
  std::vector<Rational> all;
  std::ranges::transform(items(), std::back_inserter(all), &Argument::number);
  return all;
}

int Argument::integer() const {
  const BigInt value = whole();
  if (abs(value) <= std::numeric_limits<int>::max()) return static_cast<int>(value);
  if (value < 0 || name.ends_with("peak") || name.ends_with("ties"))
    throw InvalidInput(name + " is out of range: " + text());
  throw LimitExceeded(name + " " + text() +
                      " is far beyond the limit of 20000000 observations; use a smaller design");
}

std::vector<int> Argument::integers() const {
  std::vector<int> all;
  std::ranges::transform(items(), std::back_inserter(all), &Argument::integer);
  return all;
}

BigInt Argument::whole() const {
  const Rational value = number();
  if (denominator(value) != 1) refuse_argument(*this, "whole numbers");
  return numerator(value);
}

std::uint64_t Argument::whole_from(std::uint64_t least) const {
  const BigInt value = whole();
  if (value < least || value > std::numeric_limits<std::uint64_t>::max()) {
    refuse_argument(*this, "a whole number from " + std::to_string(least) + " to 2^64 - 1");
  }
  return static_cast<std::uint64_t>(value);
}

std::uint64_t Argument::bytes() const {
  const std::size_t end = text().find_last_of("0123456789.") + 1;
  std::string unit = text().substr(end);
  std::erase(unit, ' ');
  for (char& c : unit) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (unit.ends_with('b')) unit.erase(unit.size() - (unit.size() == 3 && unit[1] == 'i' ? 2 : 1));
  const std::size_t power =
      unit.size() > 1 ? std::string::npos : std::string_view(" kmgtp").find(unit);
  const double size = end == 0 || power == std::string::npos
                          ? 0
                          : std::ldexp(to_double(Argument{name, {text().substr(0, end)}}.number()),
                                       10 * static_cast<int>(power));
  if (size < 1) refuse_argument(*this, "a size such as 512M or 8G");
  return static_cast<std::uint64_t>(std::min(size, 0x1p63));
}

std::size_t Argument::choice(const std::vector<std::string_view>& choices) const {
  const auto found = std::ranges::find(choices, text());
  if (found != choices.end()) return found - choices.begin();
  std::string wanted = "one of";
  for (const std::string_view& own : choices)
    wanted.append(&own == choices.data() ? " " : ", ").append(own);
  refuse_argument(*this, wanted);
}

}  // namespace exactrank::schema
