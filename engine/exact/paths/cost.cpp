// The work of a sum along the path. How many sums coincide is known only by trying, so the estimate
// is a hopeful one, and the counted work stops what it gets wrong.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>
#include <vector>

#include "engine/exact/paths/meeting.hpp"
#include "engine/exact/paths/paths.hpp"
#include "engine/model/approximate_counts.hpp"

namespace exactrank::engine::paths {
namespace {

/// Returns about how many splits of so many values have a chi-square of at most `squared_radius`.
double splits_within(const Counts& sizes, int values, double squared_radius) {
  const double all = std::reduce(sizes.begin(), sizes.end());
  const auto dimension = static_cast<double>(sizes.size() - 1);
  double log_volume = dimension / 2 * std::log(std::numbers::pi) - log_factorial(dimension / 2) +
                      std::log(sizes.back() / all) / 2;
  for (std::size_t j = 0; j + 1 < sizes.size(); ++j)
    log_volume +=
        std::log(0.5 + std::sqrt(squared_radius * values * (1 - values / all) * sizes[j] / all));
  return std::max(1.0, std::min(capped_exp(log_volume), split_count(values, sizes)));
}

Cost cost_at(const Course& course, double squared_radius, double words) {
  // Small counts have few distinct products, so the lists grow only as a power of their paths.
  const double merging = course.path().has_like_cells() ? 0.45
                         : course.path().of_cells()     ? 0.8
                                                        : 0.9;
  const std::size_t steps = course.lengths.size();
  double symmetry = 1;
  for (std::size_t j = 0, alike = 1; j < course.sizes.size(); ++j)
    symmetry *= std::sqrt(alike = course.is_like_previous(j) ? alike + 1 : 1);
  std::vector<double> nodes{1};
  std::vector<double> edges;
  for (int dealt = 0; const int length : course.lengths) {
    const double splits = splits_within(course.sizes, length, squared_radius / 2);
    edges.push_back(nodes.back() * (edges.size() + 1 == steps ? 1 : splits));
    nodes.push_back(
        std::max(1.0, splits_within(course.sizes, dealt += length, squared_radius) / symmetry));
  }
  const double all_edges = std::reduce(edges.begin(), edges.end());
  const double cells =
      std::reduce(course.sizes.begin(), course.sizes.end(), 0.0) * static_cast<double>(steps);
  const double choices = course.path().of_cells() ? 2 : 1 + std::ranges::max(course.lengths);
  Cost cost{.serial = 2e4 + edge_operations * all_edges + 4 * cells * choices,
            .bytes = edge_bytes * all_edges + 8 * cells};
  std::array<double, 2> log_paths{};
  double most_sums = 0;
  for (std::size_t first = 0, last = steps; first < last;) {
    const std::array carried{edges[first] * capped_exp(merging * log_paths[from_start]),
                             edges[last - 1] * capped_exp(merging * log_paths[from_end])};
    const End end = carried[from_start] < carried[from_end] ? from_start : from_end;
    const double own_edges = end == from_start ? edges[first++] : edges[--last];
    const double reached = nodes[end == from_start ? first : last];
    log_paths[end] += std::max(0.0, std::log(own_edges / reached));
    cost.parallel += carried[end] * sum_operations(words);
    most_sums = std::max(most_sums, reached * capped_exp(merging * log_paths[end]));
  }
  cost.bytes += 3 * most_sums * sum_bytes(words);
  return cost;
}

}  // namespace

std::optional<Cost> sum_cost(const Job& job, double words) {
  const Course course(*job.kernel->traits().summary.path);
  double bits = 0;
  for (std::size_t j = 0; j + 1 < course.sizes.size(); ++j) bits += std::log2(course.sizes[j] + 1);
  if (bits > 63 || job.question.thresholds.empty()) return {};
  const double value = std::clamp(std::ranges::max(job.question.thresholds).to_double(), 1.0, 1e9);
  return Cost().then(cost_at(course, course.path().of_cells() ? value : 1e9, words),
                     static_cast<double>(job.question.thresholds.size()));
}

}  // namespace exactrank::engine::paths
