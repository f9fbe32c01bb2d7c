// The statistics, and what each is for.
#pragma once

#include <string_view>
#include <vector>

namespace exactrank {

enum class Statistic {
#define EXACTRANK_STATISTIC(name) name,
#include "exactrank/statistics.def"
#undef EXACTRANK_STATISTIC
};

/// The designs that a statistic takes.
enum class Shape {
  one_way,
  two_groups,
  blocks,             ///< one observation in every cell
  replicated_blocks,  ///< equally many observations in every cell
  incomplete_blocks,  ///< one observation or none in every cell
  paired,             ///< two treatments in blocks, or their differences
  strata,             ///< cells of any size
  correlation,        ///< two variables, with a block for each unit
};

/// The pairs of groups that a statistic compares.
enum class Pairs { none, all, against_control };

enum class Alternative { two_sided, greater, less };

struct StatisticInfo {
  Statistic statistic{};
  std::string_view name{};   ///< as on the command line
  std::string_view alias{};  ///< another name, or empty
  std::string_view title{};
  std::string_view symbol{};
  std::string_view purpose{};
  Shape shape = Shape::one_way;
  Pairs pairs = Pairs::none;
  /// The alternatives that `test` takes; the first is its default.
  std::vector<Alternative> alternatives{Alternative::two_sided};
  bool needs_peak = false;
  bool has_control = false;       ///< the first group is a control
  bool needs_values = false;      ///< their sizes matter, and not only their order
  bool takes_blocks = false;      ///< It is for independent groups, but takes blocks too.
  bool compares_spread = false;   ///< It asks about the groups' spread, and not their level.
  bool falls = false;             ///< The alternative `greater` is its lower tail.
  std::string_view definition{};  ///< This says in a sentence what a rank statistic is.
  /// Without ties, the order of the sizes does not matter, but for a control's coming first.
  bool sizes_commute = false;
  bool takes_censored = false;  ///< Its values are times, of which some may be censored.

  [[nodiscard]] bool two_way() const {
    return shape != Shape::one_way && shape != Shape::two_groups;
  }
};

std::vector<StatisticInfo> statistics();
StatisticInfo describe(Statistic statistic);

/// Finds a statistic by name or alias. The error for an unknown name suggests the nearest.
Statistic statistic_named(std::string_view name);

std::string_view name_of(Alternative alternative);
Alternative alternative_named(std::string_view name);

}  // namespace exactrank
