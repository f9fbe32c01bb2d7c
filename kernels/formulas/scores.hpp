// The rules that give scores to observations. The engine sees only the scores.
#pragma once

#include <vector>

#include "engine/model/layout.hpp"

namespace exactrank::kernels {

/// Returns a score for each run of equal values in a block, from the runs' lengths, lowest first.
using ScoreRule = std::vector<Rational> (*)(const engine::Counts& lengths);

/// Gives each run the mean of the scores of its positions, which run from 1 to the block's size.
std::vector<Rational> average_scores(const engine::Counts& lengths,
                                     Rational (*score)(int position, int size));

/// An observation's score is the number of its block's values below it, less the number above. That
/// is twice its midrank's distance from the mean rank. Without `ties`, no scores need be listed.
engine::ScoreRuns midranks(const engine::Counts& ties);

/// Returns the block with these sizes and ties. Its scores are the rule's, or midranks if the rule
/// is null; they are centred, and made whole by the block's divisor. If `of_values` is not null, it
/// gets the score of each run of equal values.
///
/// If `negated`, the ties are those of negated data. The scores are then those of the original
/// data, negated, which for midranks makes no difference.
engine::Block scored_block(engine::Counts sizes, const engine::Counts& ties, ScoreRule rule,
                           bool negated, engine::ScoreRuns* of_values = nullptr);

/// Σ f(t) over the lengths t, where f(1) = 0.
template <class Function>
BigInt sum_over_ties(const engine::Counts& ties, Function f) {
  BigInt sum;
  for (const int t : ties) {
    if (t > 1) sum += f(BigInt(t));
  }
  return sum;
}

}  // namespace exactrank::kernels
