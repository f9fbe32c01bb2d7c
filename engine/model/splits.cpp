#include "engine/model/splits.hpp"

#include "engine/arithmetic/numbers.hpp"

namespace exactrank::engine {

std::vector<Run> runs_of(const Layout& layout) {
  std::vector<Run> runs;
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    const Block& block = layout.blocks[b];
    const ScoreRuns own = block.runs();
    for (int copy = 0; copy < block.repeat; ++copy) {
      const std::size_t begin = runs.size();
      for (const auto& [score, count] : own)
        runs.push_back({b, count, score, runs.size() == begin, begin + own.size()});
    }
  }
  return runs;
}

BigInt Multinomials::operator()(std::span<const int> parts) {
  BigInt ways = 1;
  int sum = 0;
  for (const int part : parts) {
    sum += part;
    const int fewer = std::min(part, sum - part);
    if (fewer == 0) continue;
    std::vector<BigInt>& row = rows_[sum];
    if (row.empty()) row.emplace_back(1);
    for (auto i = std::ssize(row); i <= fewer; ++i) row.push_back(row.back() * (sum - i + 1) / i);
    ways *= row[fewer];
  }
  return ways;
}

}  // namespace exactrank::engine
