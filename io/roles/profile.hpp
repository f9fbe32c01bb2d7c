// What a column looks like, from its name and its first rows.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/cells/names.hpp"
#include "io/frame.hpp"

namespace exactrank::io {

struct Profile {
  static constexpr std::size_t sampled_rows = 5000;

  Profile(const Frame& frame, const FrameColumn& own);

  [[nodiscard]] bool named(Meaning role) const {
    return (roles >> static_cast<int>(role) & 1) != 0;
  }
  [[nodiscard]] bool holds_words() const { return column->words > column->values; }
  [[nodiscard]] bool all_distinct() const { return distinct == codes.size(); }
  /// Most rows have an entry of their own.
  [[nodiscard]] bool mostly_distinct() const { return 3 * distinct > 2 * codes.size(); }
  [[nodiscard]] bool could_be_counts() const {
    return whole && !negative && column->numbers > 0 && column->words == 0;
  }

  const FrameColumn* column;
  unsigned roles = 0;
  std::vector<std::uint32_t> codes;  ///< each sampled row's entry, by first appearance
  std::size_t distinct = 0;
  std::size_t gaps = 0;
  std::vector<std::string_view> first_words;  ///< the first few distinct ones
  double least_size = HUGE_VAL;
  double largest_size = 0;

  bool whole = true;                ///< whole numbers, if numbers
  bool negative = false;            ///< some number is
  bool ascends = false;             ///< numbers that never fall
  bool descends = false;            ///< or that never rise
  bool numbered = true;             ///< 1, 2, 3 or p1, p2, p3, in any order
  bool repeated = false;            ///< no gaps, and every entry at least twice
  bool in_runs = false;             ///< equal entries are together
  bool counts_rows = false;         ///< 1, 2, 3, … or 0, 1, 2, …
  bool consecutive = false;         ///< the same, from any start
  bool serial = false;              ///< distinct whole numbers that ascend, or that fill a range
  bool regular = false;             ///< in equal runs, or a cycle of them
  bool patterned = false;           ///< so, or in counts that restart, and not by chance
  bool starts_with_digits = false;  ///< some word does, so it may be a faulty value
  bool all_bounds = true;           ///< as "<65" and ">=65" are
  bool has_control = false;         ///< among its entries
  bool has_occasion = false;
  std::string unit;  ///< of its first measurement
  /// Beside a column of many more values, its few repeated ones could be the groups' codes.
  bool could_be_codes = false;
  /// It has numbers, but as labels do: "0, 10, control" or "10 mg" beside plain numbers.
  bool labels_with_numbers = false;
};

inline bool names_groups(const Profile& own) {
  return own.named(Meaning::group) || own.named(Meaning::factor);
}

/// Of the frame's columns, in order.
std::vector<Profile> profiles_of(const Frame& frame);

}  // namespace exactrank::io
