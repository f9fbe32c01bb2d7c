// What a cell stands for: numbers with what people write around them, graded words, and codes for
// a missing value.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/faults.hpp"

namespace exactrank::io {

/// Such as "<5", "22.9%", "$4", "93.3(0.5)", "12 ± 1 kg" or "0.91*".
struct Measurement {
  enum class Bound { none, below, at_most, above, at_least };

  Bound bound = Bound::none;
  std::string_view number{};  ///< with either decimal mark
  std::string_view unit{};
  bool has_spread = false;
  bool marked = false;  ///< with stars or daggers
};

std::optional<Measurement> parse_measurement(std::string_view cell);

/// Returns the number in a censored time, such as "13+" or ">13".
std::optional<std::string_view> censored_number(std::string_view cell);

/// "Inf", "-Infinity", "∞" and the like.
std::optional<double> parse_infinity(std::string_view cell);

/// "<LOD" and the like.
bool is_below_unstated_limit(std::string_view cell);

/// Whether a cell could be a column's unit, such as "mg/L", "(cm)" or "%".
bool is_unit(std::string_view cell);

enum class CellKind { missing, number, measurement, level, word };

class Notation {
 public:
  explicit Notation(const ReadOptions& options);

  /// An infinity, or "<LOD", counts as a measurement.
  [[nodiscard]] CellKind kind(std::string_view cell) const;
  [[nodiscard]] bool is_missing_code(std::string_view cell) const;
  /// Its place among the levels, from 1.
  [[nodiscard]] std::optional<double> level(std::string_view cell) const;

 private:
  std::vector<std::string> missing_words_;
  std::vector<double> missing_numbers_;
  std::vector<std::string> levels_;
  bool of_times_;
};

}  // namespace exactrank::io
