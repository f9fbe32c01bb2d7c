#include "kernels/formulas/scores.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <numeric>
#include <utility>

#include "exactrank/errors.hpp"

namespace exactrank::kernels {
namespace {

/// Centres the scores, and multiplies them by the least `divisor` that makes them whole.
engine::ScoreRuns whole_scores(const engine::Counts& lengths, std::vector<Rational> scores,
                               std::int64_t& divisor) {
  const Rational mean =
      std::inner_product(scores.begin(), scores.end(), lengths.begin(), Rational(0)) /
      std::max(1, std::reduce(lengths.begin(), lengths.end()));
  BigInt multiple = 1;
  Rational size;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    multiple = lcm(multiple, denominator(scores[i] -= mean));
    size += abs(scores[i]) * lengths[i];
  }
  // A simulation holds sums of scores in doubles, which must be exact.
  if (std::max(size, Rational(1)) * multiple >= BigInt(1) << 53)
    throw LimitExceeded(
        "so many observations have scores too fine to be summed exactly; use fewer");
  divisor = static_cast<std::int64_t>(multiple);
  engine::ScoreRuns runs;
  for (const Rational& score : scores)
    runs.push_back({static_cast<std::int64_t>(numerator(score * divisor)), lengths[runs.size()]});
  return runs;
}

}  // namespace

std::vector<Rational> average_scores(const engine::Counts& lengths,
                                     Rational (*score)(int position, int size)) {
  const int size = std::reduce(lengths.begin(), lengths.end());
  std::vector<Rational> means;
  for (int position = 0; const int length : lengths) {
    Rational sum;
    for (int i = 0; i < length; ++i) sum += score(++position, size);
    means.push_back(sum / length);
  }
  return means;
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

engine::Block scored_block(engine::Counts sizes, const engine::Counts& ties, ScoreRule rule,
                           bool negated, engine::ScoreRuns* of_values) {
  engine::Block block{std::move(sizes), midranks(ties)};
  if (rule != nullptr) {
    engine::Counts lengths = block.run_lengths();
    if (negated) std::ranges::reverse(lengths);
    block.listed = whole_scores(lengths, rule(lengths), block.divisor);
    if (negated) block.listed = engine::negated(std::move(block.listed));
  }
  if (of_values != nullptr) *of_values = block.runs();
  if (rule != nullptr) {
    std::map<std::int64_t, int> counts;
    for (const auto& [score, count] : std::exchange(block.listed, {})) counts[score] += count;
    for (const auto& [score, count] : counts) block.listed.push_back({score, count});
  }
  if (std::ssize(block.listed) == block.size() && block.listed == engine::Block{block.sizes}.runs())
    block.listed.clear();
  return block;
}

}  // namespace exactrank::kernels
