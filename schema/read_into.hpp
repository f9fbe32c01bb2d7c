// Reading an option's value into its field of the settings, by that field's type.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "schema/options.hpp"

namespace exactrank::schema {

/// A choice is the enumerator at its place, or for a `bool` its first is true. A number beyond the
/// field's range means the same as the largest.
template <class Field>
void read_into(Field& field, const Given& given) {
  if constexpr (requires { field.reset(); }) {
    read_into(field.emplace(), given);
  } else if constexpr (std::is_same_v<Field, bool>) {
    field = given.form.type == Type::flag ? given.whole_from(0) != 0 : given.place() == 0;
  } else if constexpr (std::is_enum_v<Field>) {
    field = static_cast<Field>(given.place());
  } else if constexpr (std::is_integral_v<Field>) {
    field = std::min<std::uint64_t>(given.whole_from(0), std::numeric_limits<Field>::max());
  } else if constexpr (std::is_same_v<Field, double>) {
    field = to_double(given.number());
  } else if constexpr (std::is_same_v<Field, Rational>) {
    field = given.number();
  } else if constexpr (std::is_same_v<Field, std::vector<std::string>>) {
    field = given.texts;
  } else {
    field = given.text();
  }
}

template <auto Member>
void to(const Given& given, Settings& settings) {
  if constexpr (requires { settings.*Member; }) {
    read_into(settings.*Member, given);
  } else {
    read_into(settings.reading.*Member, given);
  }
}

}  // namespace exactrank::schema
