#include "kernels/names.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "engine/arithmetic/text.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::kernels {

std::string plain_name(std::string_view name) {
  std::string plain(name);
  for (char& c : plain) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    if (c == '_' || c == '.' || c == ' ') c = '-';
  }
  return plain;
}

namespace {

/// The letters to add, drop, change, or swap with a neighbour.
std::size_t slips_between(std::string_view typed, std::string_view name) {
  std::vector slips(typed.size() + 1, std::vector<std::size_t>(name.size() + 1));
  for (std::size_t i = 0; i <= typed.size(); ++i) {
    for (std::size_t j = 0; j <= name.size(); ++j) {
      std::size_t& own = slips[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      own = std::min({slips[i - 1][j] + 1, slips[i][j - 1] + 1,
                      slips[i - 1][j - 1] + (typed[i - 1] == name[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
        own = std::min(own, slips[i - 2][j - 2] + 1);
    }
  }
  return slips.back().back();
}

}  // namespace

bool could_be_typed_for(std::string_view typed, std::string_view name) {
  if (typed.ends_with("-test")) typed.remove_suffix(5);
  // Tests that we lack, whose names are near those of some that we have.
  constexpr std::array<std::string_view, 5> other_tests{"manova", "ancova", "fligner", "mann",
                                                        "duncan"};
  if (name.empty() || typed.size() > 2 * name.size() || std::ranges::count(other_tests, typed) > 0)
    return false;
  const auto is_near = [typed](std::string_view whole) {
    return slips_between(typed, whole) <= (whole.size() < 8 ? 1U : 2U);
  };
  const std::string_view author = name.substr(0, name.find('-'));
  const bool begins =
      (typed.size() >= 4 && name.starts_with(typed)) || (author.size() > 4 && is_near(author));
  return is_near(name) || begins;
}

std::size_t place_of_name(std::string_view what, std::span<const std::string_view> choices,
                          std::string_view name) {
  const auto found = std::ranges::find(choices, plain_name(name));
  if (found == choices.end()) {
    throw InvalidInput(
        engine::text("unknown ", what, " '", name, "'; the choices are ", engine::joined(choices)));
  }
  return found - choices.begin();
}

}  // namespace exactrank::kernels
