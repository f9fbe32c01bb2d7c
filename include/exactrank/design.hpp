// What a null distribution depends on.
#pragma once

#include <array>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "exactrank/statistic.hpp"

namespace exactrank {

/// How log-rank and gehan measure their sums.
enum class Variance {
  usual,        ///< Each allocation has its own hypergeometric variance.
  permutation,  ///< All have the variance of the scores, which needs equal censoring in all groups.
};

struct Design {
  /// The lengths of the runs of equal values, lowest first. It is empty if no values are tied.
  using Runs = std::vector<int>;
  /// The runs in each block. It is empty if no block has ties.
  using BlockRuns = std::vector<Runs>;
  using Cells = std::vector<std::vector<int>>;

  struct OneWay {
    std::vector<int> sizes{};
    Runs ties{};
    bool operator==(const OneWay&) const = default;
  };
  /// Every block has each treatment equally often.
  struct Complete {
    int treatments = 0;
    int replicates = 1;
    BlockRuns ties{};
    Runs range_ties{};  ///< For quade, the blocks are listed from the least range up.
    bool operator==(const Complete&) const = default;
  };
  /// Each block has each treatment once, or not at all.
  struct Incomplete {
    Cells observed{};  ///< Each block has a row, with 1 or 0 for each treatment.
    BlockRuns ties{};
    bool operator==(const Incomplete&) const = default;
  };
  struct Strata {
    Cells sizes{};  ///< Each stratum has a row, with an entry for each group.
    BlockRuns ties{};
    bool operator==(const Strata&) const = default;
  };
  struct Paired {
    Runs ties{};    ///< These are among the sizes of the differences that are not 0.
    int zeros = 0;  ///< So many of the pairs do not differ.
    bool operator==(const Paired&) const = default;
  };
  /// Two variables are measured on each unit.
  struct Variables {
    std::array<Runs, 2> ties{};
    bool operator==(const Variables&) const = default;
  };

  std::variant<OneWay, Complete, Incomplete, Strata, Paired, Variables> kind = OneWay{{}, {}};
  int blocks = 1;          ///< This counts the blocks, strata, pairs or units.
  int peak = 0;            ///< The umbrella's peak is counted from 1.
  bool one_sided = false;  ///< This is for a statistic that has both forms, as steel has.

  // These two have an entry for each run of equal values, lowest first, and block after block.
  std::vector<double> values{};  ///< Only fisher-pitman needs them.
  /// It is empty if no time is censored. Times that are censored at t are a run of their own, after
  /// the events at t.
  std::vector<bool> censored{};

  std::vector<std::string> labels{};  ///< Messages call the groups by these, or else 1, 2, ….
  Variance variance = Variance::usual;
  /// This is for a comparison that is one-sided by default, as damico-wolfe is.
  bool two_sided = false;

  static Design one_way(std::vector<int> sizes, Runs ties = {}) {
    return {OneWay{std::move(sizes), std::move(ties)}};
  }
  static Design two_way(int treatments, int blocks, int replicates = 1, BlockRuns ties = {}) {
    return {Complete{treatments, replicates, std::move(ties)}, blocks};
  }
  static Design incomplete(const Cells& observed, BlockRuns ties = {}) {
    return {Incomplete{observed, std::move(ties)}, static_cast<int>(observed.size())};
  }
  static Design strata(const Cells& sizes, BlockRuns ties = {}) {
    return {Strata{sizes, std::move(ties)}, static_cast<int>(sizes.size())};
  }
  static Design pairs(int count, Runs ties = {}, int zeros = 0) {
    return {Paired{std::move(ties), zeros}, count};
  }
  static Design variables(int units, Runs first_ties = {}, Runs second_ties = {}) {
    return {Variables{{std::move(first_ties), std::move(second_ties)}}, units};
  }

  /// Returns null if the design is of another kind.
  template <class Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(&kind);
  }
  template <class Kind>
  [[nodiscard]] Kind* as() {
    return std::get_if<Kind>(&kind);
  }

  /// Returns the size of each group in one block. A pair or a unit has two values.
  [[nodiscard]] std::vector<int> sizes(std::size_t block = 0) const;
  [[nodiscard]] int groups() const { return static_cast<int>(sizes().size()); }
  [[nodiscard]] bool tied() const;
  /// Sets `one_sided` or `two_sided`, if the statistic has another form for this alternative.
  void take_sides(const StatisticInfo& info, Alternative alternative);

  bool operator==(const Design&) const = default;
};

/// Returns the design as the statistic takes it. Two untied treatments in blocks stand for so many
/// pairs, or units, if it takes those.
Design design_for(Statistic statistic, Design design);

/// Both ends are included.
struct Range {
  int first = 0;
  int last = 0;
};

struct SizeRange {
  Range groups{};
  int max_size = 0;
  bool equal = false;  ///< only designs whose groups have one size
  int peak = 0;
};

/// Every one-way design with sizes from 1 to `max_size`, by number of groups and then of
/// observations. Orders that share a distribution appear once, larger sizes first. Designs too
/// small for the statistic are left out.
std::vector<Design> one_way_designs(Statistic statistic, const SizeRange& range);

/// Every complete two-way design in the ranges, by treatments, then replicates, then blocks.
std::vector<Design> two_way_designs(Range treatments, Range blocks, Range replicates = {1, 1});

}  // namespace exactrank
