// A block's scores, in the forms that the algorithms need.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "engine/model/layout.hpp"

namespace exactrank::engine {

ScoreRuns negated(ScoreRuns runs) {
  std::ranges::reverse(runs);
  for (ScoreRun& run : runs) run.score = -run.score;
  return runs;
}

std::vector<std::int64_t> scores_of(const Block& block) {
  std::vector<std::int64_t> scores;
  for (const auto& [score, count] : block.runs()) scores.insert(scores.end(), count, score);
  return scores;
}

std::int64_t score_spacing(const Block& block) {
  if (block.untied()) return block.size() > 1 ? 2 * std::int64_t{block.weight} : 0;
  std::int64_t spacing = 0;
  for (const ScoreRun& run : block.listed)
    spacing = std::gcd(spacing, run.score - block.listed.front().score);
  return spacing * block.weight;
}

std::int64_t common_spacing(const Layout& layout) {
  std::int64_t spacing = 0;
  for (const Block& block : layout.blocks) spacing = std::gcd(spacing, score_spacing(block));
  return spacing;
}

std::vector<int> lowest_sums(const Block& block, std::int64_t spacing) {
  const std::vector<std::int64_t> scores = scores_of(block);
  std::vector<int> sums{0};
  for (const std::int64_t score : scores) {
    sums.push_back(sums.back() + static_cast<int>((score - scores.front()) / spacing));
  }
  return sums;
}

}  // namespace exactrank::engine
