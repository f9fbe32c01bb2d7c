// Which counts an interpolation recovers, and the order of the roots of unity that suffices.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "engine/exact/shared/rank_sums/region.hpp"
#include "engine/model/job.hpp"

namespace exactrank::engine {

struct Scheme {
  /// The bounds of residues.hpp allow a sum over this many groups.
  static constexpr std::size_t most_groups = 10;
  /// A frequency is an int, and so is a product of two.
  static constexpr int largest_period = 46'000;

  Layout layout{};  ///< the blocks that are interpolated, with their sizes ascending
  std::optional<Block> last_block{};  ///< if that is left to `tally_with_last_block`
  Coordinate spacing = 1;
  std::vector<int> lowest{};  ///< as in `Region`
  Mirror mirror = Mirror::none;
  double ball = HUGE_VAL;  ///< as in `Region`, and a whole number
  bool lean = false;       ///< the transform takes less memory, and more time
  bool necklaces = false;  ///< the transform holds one vector of frequencies for each shift
  int period = 0;          ///< M: the order of ω, and a multiple of the number of groups

  [[nodiscard]] const Counts& sizes() const { return layout.blocks.front().sizes; }
  [[nodiscard]] int groups() const { return static_cast<int>(layout.groups()); }
  [[nodiscard]] int total_sum() const { return lowest.back(); }
  [[nodiscard]] bool mirrored() const { return mirror != Mirror::none; }
  /// In checkpoints.
  [[nodiscard]] std::string name() const;
  /// How many groups are as small as the first.
  [[nodiscard]] int first_class() const;
  /// Σ (s_j − mean_j)²/n_j is near this times a chi-square.
  [[nodiscard]] double variance() const;
  /// No count exceeds the total over this.
  [[nodiscard]] BigInt least_spread() const;
  /// The words that the transform may hold at each depth, unless one child needs more. The values
  /// are read again for each such batch. A checkpoint's steps follow from this.
  [[nodiscard]] double batch_words(double values) const {
    return std::fmax(0x1p20, lean ? std::fmin(values / 2, 0x1p28) : std::fmin(3 * values, 0x1p29));
  }
};

/// Those that can answer the job; the first has every count. With a `last_block` they have all the
/// counts of the other blocks, and with a `ball` those that the question is likely to need.
std::vector<Scheme> schemes_for(const Job& job);

/// The scheme of the job that has this `name()`, whatever ball `schemes_for` would give it.
std::optional<Scheme> scheme_named(const Job& job, const std::string& name);

/// The key of the allocation that deals the scores in order. It lies outside the scheme's ball.
std::vector<Coordinate> key_beyond_ball(const Kernel& kernel);

/// Whether the counts in the ball were enough for all that is asked.
bool is_settled(const Answer& answer, const Job& job, const Scheme& scheme);

}  // namespace exactrank::engine
