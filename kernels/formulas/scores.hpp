// The rules that give scores to observations. The engine sees only the scores.
#pragma once

#include <cstddef>
#include <vector>

#include "engine/model/layout.hpp"

namespace exactrank::kernels {

using engine::FineScores;

/// A block's equal values.
struct ValueRun {
  int length;
  double value = 0;       ///< It is known only to a statistic that needs values.
  bool censored = false;  ///< Such a run follows the events at its time.
};
using ValueRuns = std::vector<ValueRun>;

/// Returns a score for each of a block's runs, which come lowest first.
using ScoreRule = FineScores (*)(const ValueRuns& runs);

/// Returns the weight of an event at a time when so many are at risk.
using EventWeight = int (*)(int at_risk);

int size_of(const ValueRuns& runs);

/// Gives each run the mean of the scores of its positions.
FineScores average_scores(const ValueRuns& runs, const FineScores& of_positions);
/// The same for whole scores. Positions run from 1 to the block's size.
FineScores average_scores(const ValueRuns& runs, BigInt (*score)(int position, int size));

/// An observation's score is the number of its block's values below it, less the number above. That
/// is twice its midrank's distance from the mean rank. Without `ties`, no scores need be listed.
engine::ScoreRuns midranks(const engine::Counts& ties);

/// Returns the block with these sizes and ties, scored by midranks.
engine::Block ranked_block(engine::Counts sizes, const engine::Counts& ties);

/// Returns the block with the rule's scores. They are centred, and made whole by the block's
/// divisor if a word can then hold their sums. If `places` is not null, it gets the place of each
/// of the runs among the block's, which are in the order of their scores.
///
/// If `negated`, so are the scores.
engine::Block scored_block(engine::Counts sizes, const ValueRuns& runs, ScoreRule rule,
                           bool negated, std::vector<std::size_t>* places = nullptr);

/// The same for times, whose runs keep their order. Neighbours that have no events become one run.
engine::Block timed_block(engine::Counts sizes, const ValueRuns& runs, EventWeight weight_of,
                          bool negated, std::vector<std::size_t>* places = nullptr);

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
