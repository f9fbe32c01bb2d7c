// The column that says which times are events, and which are censored.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "io/frame.hpp"

namespace exactrank::io {

class EventColumn {
 public:
  /// Returns the column that the options name, or one that is called "event".
  static std::optional<EventColumn> find(const Frame& frame, const ReadOptions& options,
                                         Notes& notes);

  [[nodiscard]] const FrameColumn& column() const { return *column_; }
  [[nodiscard]] std::string description() const;
  /// Returns nothing if the cell is missing. Throws a `Fault` if it says neither.
  [[nodiscard]] std::optional<bool> is_censored(std::size_t row) const;

 private:
  EventColumn(const Frame& frame, const FrameColumn& column, std::optional<std::string> mark);

  const Frame* frame_;
  const FrameColumn* column_;
  std::optional<std::string> mark_;  ///< If this is given, it alone means an event.
  bool ticked_ = false;  ///< That mark is the only entry, so an empty cell is a censored time.
};

}  // namespace exactrank::io
