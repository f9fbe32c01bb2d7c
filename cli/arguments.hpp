// From the words of a command line to a request, and from advice on options back to words.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "api/api.hpp"

namespace exactrank::cli {

/// Throws `InvalidInput`. If the words ask for help or the version, it writes that to `out` and
/// returns a request without a command.
api::Request request_from(const std::vector<std::string>& words, std::ostream& out);

/// Writes options as flags, and a choice as the whole command that would make it.
schema::Wording flag_wording(const std::vector<std::string>& words);

}  // namespace exactrank::cli
