// The group and the block of each of a scan's samples.
#pragma once

#include <cstddef>
#include <vector>

#include "io/dataset.hpp"

namespace exactrank::io {

/// From a frame that has a row for each sample.
struct Samples {
  /// Adds to the dataset its labels, with what was read and the notes; it gets no values.
  Samples(const Frame& frame, const ReadOptions& options, Dataset& data);

  std::vector<std::size_t> rows;  ///< of those that are used
  std::vector<std::size_t> groups;
  std::vector<std::size_t> blocks;
  const FrameColumn* group_column;
  const FrameColumn* block_column;  ///< null for independent groups
};

/// Whether a column's name says that it identifies the samples.
bool names_samples(const FrameColumn& column);

}  // namespace exactrank::io
