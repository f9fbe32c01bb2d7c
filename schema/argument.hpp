// An option's value as text, and reading it with errors that name the option.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "exactrank/exactrank.hpp"

namespace exactrank::schema {

/// Cuts at every separator, and drops the spaces around each item.
std::vector<std::string> split_list(std::string_view text, char separator = ',');

/// The functions that read an argument throw `InvalidInput` if they cannot.
struct Argument {
  std::string name;                ///< as the user spells it
  std::vector<std::string> texts;  ///< one, or the items of a list

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] Rational number() const;
  /// An argument for each item of a list.
  [[nodiscard]] std::vector<Argument> items() const;
  [[nodiscard]] std::vector<Rational> numbers() const;
  [[nodiscard]] BigInt whole() const;
  [[nodiscard]] std::uint64_t whole_from(std::uint64_t least) const;
  /// A size beyond an `int` is `LimitExceeded`, since no design may be that large.
  [[nodiscard]] int integer() const;
  [[nodiscard]] std::vector<int> integers() const;
  /// A number of bytes, or a size such as 8G, 1.5GB or 512MiB, all in powers of 1024.
  [[nodiscard]] std::uint64_t bytes() const;
  /// The place of the text among the choices.
  [[nodiscard]] std::size_t choice(const std::vector<std::string_view>& choices) const;
};

}  // namespace exactrank::schema
