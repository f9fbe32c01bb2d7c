#include "kernels/formulas/scores.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

namespace exactrank::kernels {
namespace {

/// Takes the mean from the scores, and leaves them over the least divisor.
void centre(FineScores& scores, const ValueRuns& runs) {
  BigInt total;
  for (std::size_t i = 0; i < runs.size(); ++i) total += scores.numerators[i] * runs[i].length;
  if (const int size = size_of(runs); total != 0) {
    for (BigInt& score : scores.numerators) score = score * size - total;
    scores.divisor *= size;
  }
  BigInt common = scores.divisor;
  for (const BigInt& score : scores.numerators) {
    if (score % common != 0) common = gcd(common, score);
    if (common == 1) return;
  }
  for (BigInt& score : scores.numerators) score /= common;
  scores.divisor /= common;
}

/// A simulation holds sums of listed scores in doubles, which must be exact.
bool fits_a_word(const FineScores& scores, const engine::Counts& lengths) {
  BigInt size;
  for (std::size_t i = 0; i < lengths.size(); ++i) size += abs(scores.numerators[i]) * lengths[i];
  return size == 0 || (scores.good_bits == 0 && std::max(size, scores.divisor) < BigInt(1) << 53);
}

engine::Block without_needless_list(engine::Block block) {
  if (std::ssize(block.listed) == block.size() && block.listed == engine::Block{block.sizes}.runs())
    block.listed.clear();
  return block;
}

}  // namespace

int size_of(const ValueRuns& runs) {
  return std::accumulate(runs.begin(), runs.end(), 0,
                         [](int size, const ValueRun& run) { return size + run.length; });
}

FineScores average_scores(const ValueRuns& runs, const FineScores& of_positions) {
  FineScores means{{}, 1, of_positions.good_bits};
  auto position = of_positions.numerators.begin();
  for (const ValueRun& run : runs) {
    const BigInt& sum =
        means.numerators.emplace_back(std::accumulate(position, position + run.length, BigInt()));
    position += run.length;
    if (run.length > 1 && sum * means.divisor % run.length != 0)
      means.divisor = lcm(means.divisor, BigInt(run.length));
  }
  for (std::size_t i = 0; i < runs.size(); ++i)
    means.numerators[i] = means.numerators[i] * means.divisor / runs[i].length;
  means.divisor *= of_positions.divisor;
  return means;
}

FineScores average_scores(const ValueRuns& runs, BigInt (*score)(int position, int size)) {
  FineScores of_positions;
  for (int position = 1, size = size_of(runs); position <= size; ++position)
    of_positions.numerators.push_back(score(position, size));
  return average_scores(runs, of_positions);
}

engine::ScoreRuns midranks(const engine::Counts& ties) {
  engine::ScoreRuns runs;
  runs.reserve(ties.size());
  int above = std::reduce(ties.begin(), ties.end());
  for (int below = 0; const int length : ties) {
    runs.push_back({below - (above -= length), length});
    below += length;
  }
  return runs;
}

engine::Block ranked_block(engine::Counts sizes, const engine::Counts& ties) {
  return without_needless_list({std::move(sizes), midranks(ties)});
}

// The events of the last run tell nothing, since all that are at risk have them.
engine::Block timed_block(engine::Counts sizes, const ValueRuns& runs, EventWeight weight_of,
                          bool negated, std::vector<std::size_t>* places) {
  engine::Counts lengths;
  engine::Counts weights;
  for (int at_risk = size_of(runs); const ValueRun& run : runs) {
    const int weight = run.censored || run.length == at_risk ? 0 : weight_of(at_risk);
    if (weight != 0 || weights.empty() || weights.back() != 0) {
      lengths.push_back(0);
      weights.push_back(negated ? -weight : weight);
    }
    lengths.back() += run.length;
    at_risk -= run.length;
    if (places != nullptr) places->push_back(lengths.size() - 1);
  }
  return {
      .sizes = std::move(sizes), .listed = midranks(lengths), .event_weights = std::move(weights)};
}

engine::Block scored_block(engine::Counts sizes, const ValueRuns& runs, ScoreRule rule,
                           bool negated, std::vector<std::size_t>* places) {
  FineScores scores = rule(runs);
  centre(scores, runs);
  std::vector<std::pair<BigInt, std::size_t>> order;
  for (BigInt& score : scores.numerators)
    order.emplace_back(negated ? -score : std::move(score), order.size());
  std::ranges::sort(order, [](const auto& a, const auto& b) { return a.first < b.first; });

  scores.numerators.clear();
  engine::Counts lengths;
  if (places != nullptr) places->resize(runs.size());
  for (auto& [score, run] : order) {
    if (lengths.empty() || score != scores.numerators.back()) {
      scores.numerators.push_back(std::move(score));
      lengths.push_back(0);
    }
    lengths.back() += runs[run].length;
    if (places != nullptr) (*places)[run] = lengths.size() - 1;
  }
  engine::Block block{std::move(sizes), midranks(lengths)};
  if (!fits_a_word(scores, lengths)) {
    block.fine = std::move(scores);
    return block;
  }
  for (std::size_t i = 0; i < lengths.size(); ++i)
    block.listed[i].score = static_cast<std::int64_t>(scores.numerators[i]);
  block.divisor = static_cast<std::int64_t>(scores.divisor);
  return without_needless_list(std::move(block));
}

}  // namespace exactrank::kernels
