// Which column is what.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/input/roles/readings.hpp"

namespace exactrank::cli {

struct Roles {
  Reading::Shape shape;
  std::optional<FrameColumn> group{};
  std::optional<FrameColumn> block{};
  std::vector<FrameColumn> values{};  ///< at most one, in the long form
};

/// Takes the reading that is clearly the best. Otherwise it throws `InvalidInput`, with the command
/// that each would need.
Roles assign_roles(const Frame& frame, const ReadOptions& options, std::vector<std::string>& notes);

}  // namespace exactrank::cli
