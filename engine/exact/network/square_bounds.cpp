#include "engine/exact/network/square_bounds.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "engine/model/layout.hpp"

namespace exactrank::engine {

std::vector<double> running_scores(const Block& block) {
  std::vector<double> sums{0};
  for (const std::int64_t score : scores_of(block))
    sums.push_back(sums.back() + static_cast<double>(score));
  return sums;
}

SquareBounds::SquareBounds(std::span<const double> weights, std::span<const int> remaining,
                           std::span<const double> running) {
  std::ranges::transform(weights, weights_.begin(),
                         [](double weight) { return static_cast<float>(weight); });
  const std::size_t dealt = running.size() - 1 - std::reduce(remaining.begin(), remaining.end());
  for (unsigned set = 0; set < 1U << remaining.size(); ++set) {
    std::size_t end = dealt;
    for (std::size_t j = 0; j < remaining.size(); ++j)
      end += (set >> j & 1) == 0 ? 0 : remaining[j];
    taken_[set] = static_cast<float>(running[end] - running[dealt]);
  }
}

}  // namespace exactrank::engine
