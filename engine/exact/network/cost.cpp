// A node's rank sums fill a polytope. The share of it that is still open is measured along a few
// rays from its centre, and the states are at most that share of its lattice, and of its paths.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "engine/arithmetic/fixed_size.hpp"
#include "engine/arithmetic/words.hpp"
#include "engine/exact/network/square_bounds.hpp"
#include "engine/exact/shared/states/state_cost.hpp"
#include "engine/model/approximate_counts.hpp"

namespace exactrank::engine {
namespace {

/// Rank sums then fit 16 bits.
constexpr int most_network_values = 360;
constexpr int rays = 8;
constexpr int points_on_ray = bounded_together;
/// What so few points may miss, in the corners.
constexpr double least_open_share = 0.003;

/// ln states = a constant + a smooth minimum of (ln lattice + ln share) and (ln paths + ln share).
/// Ties leave holes in the lattice. The constants were set by eye from the times of nine designs of
/// 3 to 6 groups.
constexpr StateFit untied_share_fit{{0.8, 1, 1}, {0.8, 0, 1}, 1};
constexpr StateFit tied_share_fit{{-0.6, 1, 1}, {0, 0, 1}, 1};

/// How far from the centre the ray leaves the polytope. No set of groups can have less than the
/// lowest scores, and the sets that matter are those whose means fall fastest.
template <std::size_t Groups>
double exit_of(const std::array<double, Groups>& slopes, const Counts& counts,
               std::span<const double> running, double mean) {
  std::array<std::size_t, Groups> order{};
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&slopes](std::size_t j) { return slopes[j]; });
  double distance = 1e9;
  double fall = 0;
  int values = 0;
  for (const std::size_t j : order) {
    fall -= slopes[j] * counts[j];
    values += counts[j];
    if (fall > 1e-9) distance = std::min(distance, (values * mean - running[values]) / fall);
  }
  return distance;
}

template <std::size_t Groups>
double open_share(const Kernel& kernel, const Counts& counts, std::span<const double> running,
                  double x) {
  Counts remaining = kernel.layout().blocks.front().sizes;
  std::ranges::transform(remaining, counts, remaining.begin(), std::minus());
  const SquareBounds bounds(kernel.traits().weighted_sums->weights, remaining, running);
  const int dealt = std::reduce(counts.begin(), counts.end());
  if (dealt == 0) return 1;
  const double mean = running[dealt] / dealt;
  double open = 0;
  for (int ray = 1; ray <= rays; ++ray) {
    std::array<double, Groups> slopes{};  // of the groups' means, in no pattern
    double drift = 0;
    for (std::size_t j = 0; j < Groups; ++j) {
      slopes[j] = std::sin(static_cast<double>((ray + 7 * dealt) * (j + 1) * (j + 2)) + counts[j]) /
                  std::sqrt(counts[j] + 0.5);
      drift += slopes[j] * counts[j] / dealt;
    }
    for (double& slope : slopes) slope -= drift;
    const double exit = exit_of(slopes, counts, running, mean);
    std::array<Floats, Groups> sums{};
    for (int point = 0; point < points_on_ray; ++point) {  // each stands for an equal volume
      const double distance =
          exit * std::pow((point + 1.0 * ray / rays) / points_on_ray, 1.0 / (Groups - 1));
      for (std::size_t j = 0; j < Groups; ++j)
        sums[j][point] = static_cast<float>(counts[j] * (mean + distance * slopes[j]));
    }
    const Floats largest = bounds.largest(sums);
    const Floats least = bounds.least(sums);
    for (int point = 0; point < points_on_ray; ++point)
      open += largest[point] >= x && least[point] <= x ? 1 : 0;
  }
  return open / (rays * points_on_ray) + least_open_share;
}

}  // namespace

std::optional<Cost> network_cost(Jobs jobs) {
  const Kernel& kernel = *jobs.front().kernel;
  const Question& question = jobs.front().question;
  const Layout& layout = kernel.layout();
  const std::optional<WeightedSums>& shape = kernel.traits().weighted_sums;
  if (jobs.size() > 1 || question.whole || !question.alphas.empty() ||
      question.thresholds.size() != 1 || !shape || !shape->contrasts.empty() || !layout.one_way() ||
      layout.fine() || layout.groups() > most_network_groups ||
      layout.observations() > most_network_values ||
      4 * layout.largest_sum() > most_network_values * most_network_values) {
    return {};
  }
  const std::vector<double> running = running_scores(layout.blocks.front());
  const double x = question.thresholds.front().to_double();
  const auto features = [&, dilation = dilation_of(layout)](const SampledNode& node) {
    double share = 1;
    with_fixed_size<2, most_network_groups>(layout.groups(), [&](auto groups) {
      share = open_share<groups()>(kernel, node.counts, running, x);
    });
    return Features{1, log_rank_sum_vectors(node.counts, dilation), std::log(share)};
  };
  const double words =
      std::ceil(static_cast<double>(layout.groups()) / 4) + estimated_digits(layout.log_total());
  return state_sweep_cost(sample_nodes(layout.blocks.front()),
                          {.features = features,
                           .fit = layout.tied() ? &tied_share_fit : &untied_share_fit,
                           .symmetry = std::exp(kernel.log_symmetry()),
                           .transition_operations = network_transition_operations(layout.groups()),
                           .state_bytes = table_state_bytes(words)});
}

}  // namespace exactrank::engine
