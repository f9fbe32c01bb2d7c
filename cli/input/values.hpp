// The numbers in a frame's columns of values.
#pragma once

#include <vector>

#include "cli/input/frame.hpp"

namespace exactrank::cli {

class ValueReader {
 public:
  /// Finds the decimal mark from these columns, unless the options give it.
  ValueReader(const Frame& frame, const std::vector<FrameColumn>& columns,
              const ReadOptions& options);

  /// NaN if the cell is missing. Throws `InvalidInput` with its line, column and text if it is not
  /// a number.
  double operator()(std::size_t row, const FrameColumn& column) const;

  [[nodiscard]] char decimal_mark() const { return mark_; }

 private:
  const Frame* frame_;
  char mark_ = '.';
  bool either_mark_ = false;
};

}  // namespace exactrank::cli
