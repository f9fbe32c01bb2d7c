// The coordinates are added one by one. Subtracting a whole number from all of them changes no
// distance from their mean, so the sum of the first j can be kept below j.
#include "engine/numerical/moments/shells.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace exactrank::engine::moments {

std::vector<double> shell_counts(int k, int sum, std::size_t shells) {
  // On the way, an index can be k/8 above the one that it ends as.
  const std::int64_t size = static_cast<std::int64_t>(shells) + k / 8 + 1;
  const auto reach = static_cast<std::int64_t>(2 * std::sqrt(size)) + 3;
  std::vector<std::vector<double>> ways{std::vector<double>(size)};
  ways[0][0] = 1;
  for (std::int64_t j = 1; j < k; ++j) {
    std::vector next(j + 1, std::vector<double>(size));
    for (std::int64_t from = 0; from < j; ++from) {
      for (std::int64_t e = -reach; e <= reach; ++e) {
        const std::int64_t to = ((from + e) % (j + 1) + j + 1) % (j + 1);
        if (j + 1 == k && to != sum) continue;
        const std::int64_t t = (from + e - to) / (j + 1);
        const std::int64_t shift = (e * e - 2 * t * (from + e) + (j + 1) * t * t + from - to) / 2;
        const double* source = ways[from].data();
        double* target = next[to].data();
        const std::int64_t end = std::min(size, size - shift);
        for (std::int64_t i = std::max<std::int64_t>(0, -shift); i < end; ++i)
          target[i + shift] += source[i];
      }
    }
    ways = std::move(next);
  }
  ways[sum].resize(shells);
  return std::move(ways[sum]);
}

double shell_operations(int k, double shells) { return 0.3 * k * k * shells * std::sqrt(shells); }

}  // namespace exactrank::engine::moments
