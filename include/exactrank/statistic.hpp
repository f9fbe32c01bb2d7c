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

/// A family of tests has its own roles, effects, wording and figure.
enum class Family {
#define EXACTRANK_FAMILY(name) name,
#include "exactrank/families.def"
#undef EXACTRANK_FAMILY
};

/// The parts that a column can play in a study, beside being its outcome.
enum class Role { group, block, covariate, count, event, cluster };

/// The designs that a statistic takes.
enum class Shape {
  one_way,
  two_groups,
  blocks,
  replicated_blocks,
  incomplete_blocks,
  paired,
  strata,
  correlation,
};

struct ShapeInfo {
  static constexpr int any = 1 << 30;

  std::string_view name;
  std::string_view
      unit;  ///< This is what `Design::blocks` counts. It is empty for one-way designs.
  /// A cell, which is one group in one block, holds from so few to so many observations. If they
  /// are never empty, all the cells of a design in blocks have one size.
  int fewest;
  int most;
  int groups;  ///< There are exactly so many, unless this is `any`.
};

ShapeInfo describe(Shape shape);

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
  Family family = Family::groups;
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
  /// Its one-sided tests are of another statistic, which `Design::one_sided` asks for.
  bool has_one_sided_form = false;
  /// The groups are doses. Its design is turned: the sizes are the two categories', the values are
  /// the doses, and their ties are the groups' sizes.
  bool scores_groups = false;

  /// Whether its two-sided test is of another statistic, which `Design::two_sided` asks for.
  [[nodiscard]] bool has_two_sided_form() const {
    return pairs == Pairs::against_control && !has_one_sided_form;
  }
  /// Whether a study must have a column in this role, and whether it may.
  [[nodiscard]] bool needs(Role role) const;
  [[nodiscard]] bool takes(Role role) const;
  /// Whether its outcome is a category, which may be a word.
  [[nodiscard]] bool of_categories() const { return family == Family::categories; }
  /// Whether the groups are best described by their means, and not their ranks.
  [[nodiscard]] bool compares_means() const { return takes_blocks && needs_values; }
  /// Returns the shape that it has on data with blocks, or without. If blocks are optional, they
  /// are strata.
  [[nodiscard]] ShapeInfo shape_for(bool in_blocks) const;
};

std::vector<StatisticInfo> statistics();
StatisticInfo describe(Statistic statistic);

/// Finds a statistic by name or alias. The error for an unknown name suggests the nearest.
Statistic statistic_named(std::string_view name);

std::string_view name_of(Alternative alternative);
Alternative alternative_named(std::string_view name);

}  // namespace exactrank
