// The design and the summary of a sample.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/sample.hpp"
#include "inference/problem.hpp"

namespace exactrank::analysis {

/// Throws `InvalidInput` for values that the statistic cannot take, and leaves out the blocks that
/// it has no use for.
void admit(Sample& sample, const kernels::Definition& definition);

/// Returns the design of groups, in blocks or not. Throws `InvalidInput` if a cell has more or
/// fewer observations than the statistic takes.
Design design_of(const Sample& sample, const kernels::Definition& definition, int peak);

/// Puts the design's groups in an order that the order of a file's rows cannot change, and returns
/// the new place of each.
std::vector<std::size_t> put_in_fixed_order(Design& design, bool control_first = false);

/// One of a sample's blocks, scored.
struct ScoredBlock {
  /// `negated` says that the sample has been negated, and asks for the original scores, negated.
  /// A `timed` block keeps the order of its times, so there the sample is as it was.
  ScoredBlock(const Sample& sample, std::size_t b, const kernels::Definition& definition,
              const std::vector<std::size_t>& group_places, bool negated, bool timed = false);

  /// Returns the place among the block's runs of the sample's run with this index.
  [[nodiscard]] std::size_t place_of(std::size_t run) const {
    return places.empty() ? run : places[run];
  }

  engine::Block block;
  std::vector<std::size_t> places;
};

/// Deals the sample's observations to their groups, which have these places in the query's design.
/// `negated` says that the sample has been negated.
std::vector<engine::Coordinate> summary_of(const Sample& sample,
                                           const kernels::Definition& definition,
                                           const inference::Query& query,
                                           const std::vector<std::size_t>& places, bool negated);

/// The blocks in the order of their ranges, with the ties and zeros among those ranges.
struct RankedBlocks {
  Sample sample;
  engine::Counts ties{};
  int zeros = 0;
};

/// Ranks the blocks by their ranges. If the statistic has no use for that, it only puts zeros
/// first. Without a rule for `zeros`, a range of 0 is like any other.
RankedBlocks rank_blocks(const Sample& sample, const kernels::Definition& definition,
                         std::optional<Zeros> zeros);

/// Returns a note if two blocks' ranges seem to differ by rounding alone.
std::optional<std::string> note_on_near_ranges(const Sample& sample);

}  // namespace exactrank::analysis
