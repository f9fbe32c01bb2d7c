// Which column is what.
#pragma once

#include <optional>
#include <vector>

#include "io/roles/readings.hpp"

namespace exactrank::io {

struct Roles {
  Reading::Shape shape;
  std::optional<FrameColumn> group{};
  std::optional<FrameColumn> block{};
  std::vector<FrameColumn> values{};  ///< at most one, in the long form
};

/// Takes the reading that is clearly the best. Otherwise it throws a `Fault`, whose choices
/// are the likely readings.
Roles assign_roles(const Frame& frame, const ReadOptions& options, Notes& notes);

}  // namespace exactrank::io
