// Signs that several rows are from one subject. Tested as independent, they would give a p that is
// far too small.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "io/frame.hpp"

namespace exactrank::io {

/// Throws a `Fault` if one of the spare columns could name subjects, unless the options settle it.
/// Each row has its group's place, or is not used. In a wide file, whose rows hold all the groups,
/// there is no `group_column` and every place is 0.
void check_no_subjects(const Frame& frame, const std::vector<const FrameColumn*>& spare,
                       std::span<const std::uint32_t> groups, const FrameColumn* group_column,
                       const ReadOptions& options);

/// Returns the columns that the option `cluster` names.
std::vector<const FrameColumn*> cluster_columns(const Frame& frame, const ReadOptions& options);

}  // namespace exactrank::io
