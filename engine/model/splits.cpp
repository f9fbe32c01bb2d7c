#include "engine/model/splits.hpp"

#include "engine/arithmetic/numbers.hpp"
#include "engine/model/scores.hpp"

namespace exactrank::engine {

std::vector<Run> runs_of(const Layout& layout) {
  std::vector<Run> runs;
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    const Block& block = layout.blocks[b];
    const Counts lengths = block.runs();
    const Coordinate size = block.size();
    for (int copy = 0; copy < block.repeat; ++copy) {
      const std::size_t end = runs.size() + lengths.size();
      Coordinate below = 0;
      for (const int length : lengths) {
        runs.push_back({b, length, block.weight * run_score(below, length, size), below == 0, end});
        below += length;
      }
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
