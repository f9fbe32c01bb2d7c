// The numbers in a frame's columns of values.
#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/frame.hpp"

namespace exactrank::io {

class ValueReader {
 public:
  /// Finds the decimal mark from these columns, unless the options give it. `has_points` says that
  /// the file's format writes decimal points.
  ValueReader(const Frame& frame, const std::vector<const FrameColumn*>& columns,
              const ReadOptions& options, bool has_points);

  /// If these columns hold words, their labels become the values 1, 2, …, in the order of the
  /// alphabet. It returns those labels.
  std::vector<std::string> take_as_labels(const std::vector<const FrameColumn*>& columns,
                                          Notes& notes);

  /// NaN if the cell is missing. A value beyond a limit is infinite, so that all such tie. Throws
  /// `InvalidInput` with the cell's line, column and text if it has no value.
  double operator()(std::size_t row, const FrameColumn& column);

  /// Throws `InvalidInput` unless the cell has a whole number from 0.
  [[nodiscard]] int count(std::size_t row, const FrameColumn& column) const;

  [[nodiscard]] bool is_censored(std::size_t row, const FrameColumn& column) const {
    return options_->of_times && censored_number(frame_->cell(row, column));
  }

  /// After the last cell. Throws `InvalidInput` if the order of two is unknown.
  void check_limits() const;
  /// The same, and says what was done.
  void finish(Notes& notes) const;

  /// The unit that the cells read so far share; it may be empty.
  [[nodiscard]] std::string_view unit() const { return unit_; }
  [[nodiscard]] char decimal_mark() const { return mark_; }

 private:
  /// A cell that was read.
  struct Seen {
    double number;
    std::size_t row = 0;
    const FrameColumn* column = nullptr;
    bool inclusive = false;  ///< for a limit: the value may equal it

    explicit operator bool() const { return column != nullptr; }
  };

  [[nodiscard]] bool is_graded(const FrameColumn& column) const;
  [[nodiscard]] std::optional<double> parse(std::string_view number) const;
  double measured(const Seen& cell, std::string_view unit);
  double read_unusual(const Seen& cell);
  double read_measurement(Seen cell, const Measurement& own);
  void check_unit(const Seen& cell, std::string_view unit);
  void check_order_suffices(const Seen& cell, bool can_average) const;
  void check_limit(const Seen& limit, const Seen& other, int side) const;
  [[noreturn]] void refuse_word(const Seen& cell) const;
  [[nodiscard]] std::string place_of(const Seen& cell) const;

  const Frame* frame_;
  const ReadOptions* options_;
  char mark_ = '.';
  bool either_mark_ = false;
  std::map<const FrameColumn*, std::vector<double>> labelled_;

  Seen lowest_{HUGE_VAL}, highest_{-HUGE_VAL};  ///< of the measured values
  Seen below_{-HUGE_VAL}, above_{HUGE_VAL};     ///< the limits that are nearest to them
  Seen first_{0}, error_{0}, spread_{0}, marked_{0};
  std::string_view unit_;  ///< of `first_`
  std::size_t errors_ = 0, coded_ = 0, excluded_ = 0, belows_ = 0, aboves_ = 0;
  /// Of the values that do not look like a code for a missing one.
  double largest_size_ = 0;
  Seen code_{0};
};

/// Returns a title for a column's values, with their unit if the column or the cells have one.
std::string with_unit(const std::string& title, const FrameColumn& column,
                      const ValueReader& values);

}  // namespace exactrank::io
