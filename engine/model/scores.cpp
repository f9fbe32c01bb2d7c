#include "engine/model/scores.hpp"

#include <numeric>

namespace exactrank::engine {

std::vector<std::int64_t> scores_of(const Block& block) {
  std::vector<std::int64_t> scores;
  const std::int64_t size = block.size();
  for (const int length : block.runs()) {
    scores.insert(scores.end(), length, block.weight * run_score(std::ssize(scores), length, size));
  }
  return scores;
}

std::int64_t score_spacing(const Block& block) {
  if (block.ties.empty()) return block.size() > 1 ? 2 * std::int64_t{block.weight} : 0;
  std::int64_t spacing = 0;
  for (std::size_t i = 1; i < block.ties.size(); ++i) {
    spacing = std::gcd<std::int64_t>(spacing, block.ties[i - 1] + block.ties[i]);
  }
  return spacing * block.weight;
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
