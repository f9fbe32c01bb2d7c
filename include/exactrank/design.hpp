// What a null distribution depends on.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "exactrank/statistic.hpp"

namespace exactrank {

/// Fill the one-way fields or the two-way fields.
struct Design {
  std::vector<int> sizes{};
  std::vector<int> ties{};  ///< lengths of the runs of equal values, lowest first; empty if none
  int peak = 0;             ///< the umbrella's peak, counted from 1

  int treatments = 0;
  int blocks = 0;
  int replicates = 1;
  std::vector<std::vector<int>> block_ties{};   ///< `ties` for each block; empty if none has any
  std::vector<std::vector<bool>> observed{};    ///< blocks by treatments; empty if all are observed
  std::vector<std::string> treatment_labels{};  ///< for messages; 1, 2, … if empty

  // For signed-rank and quade, `ties` are those among the blocks' ranges, and the blocks are listed
  // from the least range up. Pairs that do not differ come first, and are not among those runs.
  int zeros = 0;                          ///< how many of the blocks are such pairs
  std::vector<std::vector<int>> cells{};  ///< for strata: their sizes, blocks by treatments
  bool one_sided = false;                 ///< for a statistic that has both forms, as steel has

  // A correlation has a block for each unit, and `block_ties` for each of its two variables.

  // These have an entry for each run of equal values, lowest first, and block after block.
  std::vector<double> values{};  ///< for fisher-pitman
  /// For tests of times; empty if none is censored. Times that are censored at t are a run of their
  /// own, after the events at t.
  std::vector<bool> censored{};

  static Design one_way(std::vector<int> sizes, std::vector<int> ties = {}) {
    return {.sizes = std::move(sizes), .ties = std::move(ties)};
  }
  static Design two_way(int treatments, int blocks, int replicates = 1) {
    return {.treatments = treatments, .blocks = blocks, .replicates = replicates};
  }

  bool operator==(const Design&) const = default;
};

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
