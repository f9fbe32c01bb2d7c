#include "cli/input/values.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cli/input/number.hpp"
#include "exactrank/errors.hpp"

namespace exactrank::cli {

ValueReader::ValueReader(const Frame& frame, const std::vector<FrameColumn>& columns,
                         const ReadOptions& options)
    : frame_(&frame) {
  if (options.decimal_mark) {
    mark_ = *options.decimal_mark;
    return;
  }
  DecimalEvidence evidence;
  for (std::size_t row = 0; row < frame.rows(); ++row) {
    for (const FrameColumn& column : columns) evidence.add(frame.cell(row, column));
  }
  mark_ = evidence.mark(frame.sheet->delimiter());
  either_mark_ = evidence.mixed();
}

double ValueReader::operator()(std::size_t row, const FrameColumn& column) const {
  const std::string_view cell = frame_->cell(row, column);
  if (const auto value = either_mark_ ? parse_any_number(cell) : parse_number(cell, mark_))
    return *value;
  if (is_missing(cell)) return std::nan("");
  throw InvalidInput(
      fmt::format("line {}, {}: '{}' is not a number; correct it, or write NA if it is missing{}",
                  frame_->line(row), column.title(), shortened(cell),
                  row == 0 ? " (--skip passes over lines above the header)" : ""));
}

}  // namespace exactrank::cli
