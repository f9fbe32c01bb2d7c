// A half has at most one sum for each way to take so many values from each of its runs.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

#include "engine/arithmetic/words.hpp"
#include "engine/exact/algorithm.hpp"
#include "engine/exact/halves/sum_lists.hpp"
#include "engine/model/fine_scores.hpp"

namespace exactrank::engine {
namespace {

constexpr double most_sums = 1e11;
constexpr int most_values = 5000;

struct ListedHalf {
  double sums = HUGE_VAL;
  double merged = HUGE_VAL;
};

/// Returns the size of the half that holds each number of values, from one end. It is infinite
/// within a run, and once it is too large.
std::vector<ListedHalf> half_sizes(const Layout& layout, bool from_top) {
  std::vector<ListedHalf> sizes(layout.observations() + 1);
  sizes.front() = {1, 0};
  std::size_t place = 0;
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    const Block& block = layout.blocks[from_top ? layout.blocks.size() - 1 - b : b];
    Counts lengths = block.run_lengths();
    if (from_top) std::ranges::reverse(lengths);
    const int chosen = std::ranges::min(block.sizes);
    for (int copy = 0; copy < block.repeat; ++copy) {
      std::vector<double> ways(chosen + 1);
      ways.front() = sizes[place].sums;
      for (int left = block.size(); const int length : lengths) {
        left -= length;
        std::partial_sum(ways.begin(), ways.end(), ways.begin());
        for (int taken = chosen; taken > length; --taken) ways[taken] -= ways[taken - length - 1];
        std::fill_n(ways.begin(), std::max(0, chosen - left), 0);
        const double sums = std::accumulate(ways.begin(), ways.end(), 0.0);
        if (sums > most_sums) return sizes;
        const ListedHalf& before = sizes[place];
        sizes[place += length] = {
            sums, before.merged + sums + (length - 1) * std::midpoint(before.sums, sums)};
      }
    }
  }
  return sizes;
}

}  // namespace

std::optional<HalvesCut> cheapest_cut(const Layout& layout) {
  if (layout.observations() > most_values) return {};
  const std::vector<ListedHalf> lower = half_sizes(layout, false);
  const std::vector<ListedHalf> upper = half_sizes(layout, true);
  HalvesCut best{0, HUGE_VAL, HUGE_VAL};
  for (std::size_t place = 0; place < lower.size(); ++place) {
    const ListedHalf& rest = upper[upper.size() - 1 - place];
    if (const double merged = lower[place].merged + rest.merged; merged < best.merged)
      best = {place, lower[place].sums + rest.sums, merged};
  }
  return std::isfinite(best.merged) ? std::optional(best) : std::nullopt;
}

bool sums_fit_two_words(const Layout& layout) {
  constexpr std::size_t bits = 125;  // Probes add and subtract a few such sums.
  const CommonScores scores(layout);
  BigInt reach;
  for (std::size_t b = 0; b < layout.blocks.size(); ++b) {
    for (std::size_t run = 0; const int length : layout.blocks[b].run_lengths())
      reach += abs(scores.blocks[b][run++]) * length * layout.blocks[b].repeat;
  }
  return bit_length(reach) <= bits && layout.log_total() < bits * std::log(2.0);
}

std::optional<Cost> halves_cost(Jobs jobs) {
  constexpr double passing_a_sum = 4;
  constexpr double probes_for_alpha = 14;
  constexpr double long_numbers = 8;  // So much slower are sums and counts of any length.
  constexpr Price set_up{2e4, 1500};  // It grows with the values.
  constexpr double exact_value = 2e4;
  const auto& [kernel, question] = jobs.front();
  const std::optional<SquaredSum>& shape = kernel->traits().squared_sum;
  if (jobs.size() > 1 || !shape || question.whole) return {};
  const std::optional<HalvesCut> cut = cheapest_cut(kernel->layout());
  if (!cut) return {};
  const double slowness = sums_fit_two_words(kernel->layout()) ? 1 : long_numbers;
  const double neighbours = question.margin || kernel->traits().root_error > 0 ? 3 : 1;
  const double probes = neighbours * static_cast<double>(question.thresholds.size()) +
                        probes_for_alpha * static_cast<double>(question.alphas.size());
  return Cost{
      .parallel = slowness * (SumLists<SignedWide>::merging_operations * cut->merged +
                              passing_a_sum * probes * (shape->takes_sign ? 1 : 2) * cut->sums),
      .serial = set_up(static_cast<double>(kernel->layout().observations())) + exact_value * probes,
      .bytes = (slowness > 1 ? 160 : 48) * cut->sums};
}

}  // namespace exactrank::engine
