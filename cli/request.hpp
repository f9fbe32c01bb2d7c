// From the typed arguments to the library's designs and options.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/arguments.hpp"
#include "cli/run.hpp"
#include "schema/options.hpp"

namespace exactrank::cli {

std::vector<std::string> split_list(std::string_view text, char separator = ',');

/// `option` names the argument in errors.
int whole_number(std::string_view option, std::string_view text);
std::vector<Rational> rationals(std::string_view option, std::string_view text);
Rational one_rational(std::string_view option, std::string_view text);

/// The place of `text` among the choices.
std::size_t choice(std::string_view option, std::string_view text,
                   const std::vector<std::string_view>& choices);

schema::Settings settings_from(const Arguments& arguments, const Environment& environment);

/// Only `table` may get more than one.
std::vector<Design> designs_from(const Arguments& arguments, Statistic statistic,
                                 Environment& environment);

}  // namespace exactrank::cli
