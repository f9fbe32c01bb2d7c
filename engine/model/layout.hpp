// A design as the engine sees it: blocks within which scores are dealt to groups at random.
// A one-way design is a single block.
#pragma once

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "exactrank/value.hpp"

namespace exactrank::engine {

using Counts = std::vector<int>;

/// So many of a block's observations have this score.
struct ScoreRun {
  std::int64_t score;
  int count;

  auto operator<=>(const ScoreRun&) const = default;  // NOLINT(*-use-nullptr): a false alarm
};
using ScoreRuns = std::vector<ScoreRun>;

/// Scores as fractions of any length.
struct FineScores {
  std::vector<BigInt> numerators{};
  BigInt divisor = 1;
  int good_bits = 0;  ///< If they were rounded, each is within 2^−`good_bits` of its true value.

  bool operator==(const FineScores&) const = default;
  std::weak_ordering operator<=>(const FineScores&) const = default;  // NOLINT(*-use-nullptr)
};

struct Block {
  Counts sizes;  ///< There is a size for each group, which is 0 if the block lacks that group.
  /// The scores ascend, and sum to 0. Those of m untied ranks are 1 − m, 3 − m, …, m − 1; they are
  /// left unlisted, which saves memory and tells the algorithms that they may use that pattern.
  ScoreRuns listed{};
  int repeat = 1;  ///< The layout has this many such blocks.
  /// This multiplies the scores; it may be the rank of a pair's difference, say. Only summaries of
  /// rank sums take weights.
  int weight = 1;
  /// The statistic divides the scores by this. The engine only keeps blocks apart by it.
  std::int64_t divisor = 1;
  /// If a word cannot hold the scores, they are here, and those that are listed only stand in.
  FineScores fine{};
  /// If the runs are times, in their order, each has the weight of its events, or 0 if it has none.
  /// The listed scores then only name the runs. See risk_sets.hpp.
  Counts event_weights{};

  [[nodiscard]] int size() const;
  [[nodiscard]] bool untied() const { return listed.empty(); }
  [[nodiscard]] bool is_fine() const { return !fine.numerators.empty(); }
  [[nodiscard]] BigInt true_divisor() const { return is_fine() ? fine.divisor : BigInt(divisor); }
  /// Returns a run's score, without the weight.
  [[nodiscard]] std::int64_t score(std::size_t run) const {
    return untied() ? 2 * static_cast<std::int64_t>(run) + 1 - size() : listed[run].score;
  }
  /// Returns the runs, listed or not, with their scores multiplied by the weight.
  [[nodiscard]] ScoreRuns runs() const;
  [[nodiscard]] std::size_t run_count() const { return untied() ? size() : listed.size(); }
  [[nodiscard]] Counts run_lengths() const { return untied() ? Counts(size(), 1) : ties(); }
  /// Returns the lengths of the listed runs.
  [[nodiscard]] Counts ties() const;
  /// Whether negating the scores gives the same scores.
  [[nodiscard]] bool symmetric() const;
  /// Returns the least c such that the unweighted scores of any n observations sum to at most
  /// c·n(m − n) in size. For ranks, tied or not, c is 1.
  [[nodiscard]] double stretch() const;
  [[nodiscard]] BigInt squared_scores() const;

  auto operator<=>(const Block&) const = default;  // NOLINT(*-use-nullptr): a false alarm
};

inline bool differ_only_in_weight(const Block& a, const Block& b) {
  return a.sizes == b.sizes && a.listed == b.listed && a.divisor == b.divisor && a.fine == b.fine &&
         a.event_weights == b.event_weights;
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
  /// Whether any block lists its scores.
  [[nodiscard]] bool tied() const;
  [[nodiscard]] bool fine() const { return std::ranges::any_of(blocks, &Block::is_fine); }
  [[nodiscard]] bool timed() const { return !blocks.front().event_weights.empty(); }
  [[nodiscard]] bool symmetric() const { return std::ranges::all_of(blocks, &Block::symmetric); }
  [[nodiscard]] std::int64_t observations() const;
  /// Σ score² over all observations.
  [[nodiscard]] BigInt squared_scores() const;
  /// The number of allocations.
  [[nodiscard]] BigInt total() const;
  [[nodiscard]] double log_total() const;
};

/// Merges like blocks, and puts light and untied ones first. Neither changes any distribution.
Layout make_layout(std::vector<Block> blocks);

/// Negates the scores, and reverses the order of the runs.
ScoreRuns negated(ScoreRuns runs);

/// Each observation's score, ascending.
std::vector<std::int64_t> scores_of(const Block& block);

/// The gcd of the differences of a block's scores, or 0 if all are equal.
std::int64_t score_spacing(const Block& block);
/// The gcd of those of all the blocks.
std::int64_t common_spacing(const Layout& layout);

/// For each m from 0, the sum of the m lowest scores, counted from the lowest in units of
/// `spacing`.
std::vector<int> lowest_sums(const Block& block, std::int64_t spacing);

}  // namespace exactrank::engine
