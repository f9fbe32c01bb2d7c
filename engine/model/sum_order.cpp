#include "engine/model/sum_order.hpp"

#include <algorithm>

namespace exactrank::engine {

SumOrder::SumOrder(const Kernel& kernel, const CommonScores& scores)
    : shape_(kernel.traits().squared_sum.value()) {
  shape_.scale /= Rational(scores.divisor * scores.divisor);
  for (std::size_t b = 0; b < scores.blocks.size(); ++b) {
    const Block& block = kernel.layout().blocks[b];
    int below = 0;
    for (std::size_t run = 0; const int length : block.run_lengths()) {
      const BigInt score = scores.blocks[b][run++] * block.repeat;
      least_sum_ += score * std::clamp(block.sizes[0] - below, 0, length);
      below += length;
      largest_sum_ += score * std::clamp(below - block.sizes[1], 0, length);
    }
  }
}

BigInt SumOrder::least_reaching(const Value& x) const {
  if (value(lowest()) >= x) return lowest();
  if (value(highest()) < x) return highest() + 1;
  const BigInt square = -(x * (-1 / shape_.scale)).floor();
  return square > 0 ? sqrt(square - 1) + 1 : -sqrt(-square);
}

}  // namespace exactrank::engine
