// A design as the engine sees it: blocks within which ranks are dealt to groups at random.
// A one-way design is a single block.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "exactrank/value.hpp"

namespace exactrank::engine {

using Counts = std::vector<int>;

struct Block {
  Counts sizes;    ///< for each group; 0 where the block lacks it
  Counts ties{};   ///< lengths of the runs of equal values, lowest first; empty if all are 1
  int repeat = 1;  ///< how many such blocks there are
  /// Multiplies its scores, and so its rank sums: the rank of a pair's difference, say. Summaries
  /// of other kinds take no weights.
  int weight = 1;

  [[nodiscard]] int size() const;
  [[nodiscard]] Counts runs() const;
  [[nodiscard]] std::size_t run_count() const;
  /// Whether the runs read the same from either end, so that the scores are their own negatives.
  [[nodiscard]] bool symmetric() const;
  /// Σ f(t) over the runs, where f(1) = 0.
  template <class Function>
  [[nodiscard]] BigInt sum_over_ties(Function f) const {
    BigInt sum;
    for (const int t : ties) {
      if (t > 1) sum += f(BigInt(t));
    }
    return sum;
  }
  /// Σ(t³ − t)/6
  [[nodiscard]] BigInt tie_correction() const;
  /// Σ score² = weight² · (m³ − m − Σ(t³ − t))/3
  [[nodiscard]] BigInt squared_scores() const;

  bool operator==(const Block&) const = default;
};

inline bool differ_only_in_weight(const Block& a, const Block& b) {
  return a.sizes == b.sizes && a.ties == b.ties;
}

struct Layout {
  std::vector<Block> blocks;

  [[nodiscard]] std::size_t groups() const { return blocks.front().sizes.size(); }
  /// The number of blocks, repeats included.
  [[nodiscard]] std::int64_t block_count() const;
  [[nodiscard]] bool one_way() const { return block_count() == 1 && !weighted(); }
  [[nodiscard]] bool weighted() const;
  /// No group's rank sum, nor any part of it, is further from 0.
  [[nodiscard]] double largest_sum() const;
  [[nodiscard]] bool tied() const;
  [[nodiscard]] std::int64_t observations() const;
  /// Σ score² over all observations.
  [[nodiscard]] BigInt squared_scores() const;
  /// The number of allocations.
  [[nodiscard]] BigInt total() const;
  [[nodiscard]] double log_total() const;
};

/// Merges like blocks, and puts light and untied ones first. Neither changes any distribution.
Layout make_layout(std::vector<Block> blocks);

}  // namespace exactrank::engine
