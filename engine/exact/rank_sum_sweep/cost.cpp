#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <optional>
#include <random>
#include <vector>

#include "engine/exact/rank_sum_sweep/levels.hpp"
#include "engine/exact/shared/rank_sums/grids.hpp"
#include "engine/exact/shared/rows/row_sum.hpp"
#include "engine/model/approximate_counts.hpp"
#include "engine/model/layout.hpp"

namespace exactrank::engine {
namespace {

/// ln of the number of vectors that `sample_counts` visits if it takes every `stride`-th count.
double log_sample_size(const Counts& sizes, bool ascending, int stride) {
  double sum = 0;
  int alike = 0;
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    alike = ascending && j > 0 && sizes[j] == sizes[j - 1] ? alike + 1 : 1;
    const int intervals = sizes[j] / stride + 1;
    sum += std::log((intervals + alike - 1.0) / alike);
  }
  return sum;
}

// The counts are cut into intervals, and one vector is drawn from each box of intervals.
void sample_counts(const Counts& sizes, bool ascending, double budget,
                   const std::function<void(const Counts&, double)>& visit) {
  int stride = 1;
  while (log_sample_size(sizes, ascending, stride) > std::log(budget)) stride += 1 + stride / 4;

  std::mt19937 random(sizes.size());
  Counts lows(sizes.size());
  Counts counts(sizes.size());
  const auto width = [&](std::size_t j) { return std::min(stride, sizes[j] + 1 - lows[j]); };
  const std::function<void(std::size_t, int, double)> extend = [&](std::size_t j, int sharing,
                                                                   double weight) {
    if (j == sizes.size()) {
      for (std::size_t i = 0; i < j; ++i)
        counts[i] = lows[i] + (stride == 1 ? 0 : static_cast<int>(random() % width(i)));
      if (ascending) std::ranges::sort(counts);
      return visit(counts, weight);
    }
    const int from = ascending && j > 0 ? lows[j - 1] : 0;
    for (lows[j] = from; lows[j] <= sizes[j]; lows[j] += stride) {
      const int shared = ascending && lows[j] == from ? sharing : 0;
      extend(j + 1, shared + 1, weight * (width(j) + shared) / (shared + 1));
    }
  };
  extend(0, 0, 1);
}

/// A digit has at least 59 bits, as a step adds at most 12 rows; this is ln 2^59, rounded down.
constexpr double log_digit_base = 40;

/// The extra cost of a node's cells, against plain ones, where outer groups change places and
/// sources are read across their rows.
double crosswise_reads(const Counts& counts) {
  constexpr double equal_counts = 1.25;
  constexpr double adjacent_counts = 0.5;
  const auto at_gap = [](int gap) {
    return gap == 0 ? equal_counts : gap == 1 ? adjacent_counts : 0;
  };
  return at_gap(counts[1] - counts[0]) + at_gap(counts.back() - counts[counts.size() - 2]);
}

/// A sweep holds two levels at a time. Levels are binned when there are many.
class LevelBytes {
 public:
  explicit LevelBytes(double levels)
      : width_(std::ceil(levels / 128)), bins_(static_cast<std::size_t>(levels / width_) + 1) {}
  void add(double level, double bytes) {
    bins_[static_cast<std::size_t>(level / width_)] += bytes / width_;
  }
  [[nodiscard]] double peak() const { return 2 * std::ranges::max(bins_); }

 private:
  double width_;
  std::vector<double> bins_;
};

}  // namespace

std::vector<std::vector<double>> node_loads(const std::vector<Level>& levels,
                                            const Layout& layout) {
  const double dilation = dilation_of(layout);
  std::vector<std::vector<double>> loads;
  for (const Level& level : levels) {
    std::vector<double>& own = loads.emplace_back();
    for (const Level::Node& node : level.nodes) {
      own.push_back(node_cells(node.counts, dilation, !layout.tied()) *
                    (1 + crosswise_reads(node.counts)));
    }
  }
  return loads;
}

std::optional<Cost> rank_sum_sweep_cost(Jobs jobs) {
  constexpr double level_set_up = 2e4;
  constexpr double crowding = 0.75;  // The largest count is the total over this power of the cells.
  constexpr double log_headroom = 3;
  constexpr Price summing_a_word{0.9, 0.3};  // These two grow with the groups.
  constexpr Price finding_a_row{20, 8};
  constexpr double crosswise_read = 1.2;
  constexpr double finding_a_source = 500;
  constexpr double node_bytes = 250;
  constexpr double empty_row_share = 1.3;
  constexpr Price region_bytes{400, 4};  // It grows with the level.
  const Layout& first = jobs.front().kernel->layout();
  Counts sizes(first.groups());  // the smallest design that contains all the jobs'
  for (const Job& job : jobs) {
    const Layout& layout = job.kernel->layout();
    if (!has_plain_rank_sums(*job.kernel) || !layout.one_way() || layout.groups() != sizes.size() ||
        (layout.tied() && jobs.size() > 1)) {
      return {};
    }
    std::ranges::transform(sizes, sorted_sizes(job), sizes.begin(),
                           [](int a, int b) { return std::max(a, b); });
  }
  const double all = std::reduce(sizes.begin(), sizes.end(), 0.0);
  if (all * all * first.blocks.front().stretch() > largest_grid_sum ||
      log_multinomial(sizes) > log_digit_base * RowSum::most_digits)
    return {};

  const double dilation = dilation_of(first);
  const auto groups = static_cast<double>(sizes.size());
  const int bits = estimated_digit_bits(std::log(groups));
  Cost cost{.serial = level_set_up * all, .spreads = true};
  LevelBytes levels(all + 1);
  // Work of hours needs only a rough estimate, and a scan asks for one with every outcome.
  double reach = node_cells(sizes, dilation, false);
  for (const int size : sizes) reach *= size;
  const double sampled_nodes = reach > 1e13 ? 500 : 20'000;
  sample_counts(sizes, true, sampled_nodes, [&](const Counts& counts, double weight) {
    const double level = std::reduce(counts.begin(), counts.end(), 0.0);
    const double cells = weight * node_cells(counts, dilation, !first.tied());
    const double rows = cells / row_length(counts, dilation);
    const double log_cell =
        log_multinomial(counts) - crowding * log_rank_sum_vectors(counts, first.tied() ? 0 : 1);
    const double digits = estimated_digits(std::max(log_cell, 0.0) + log_headroom, bits);
    const double crosswise = crosswise_reads(counts);
    cost.parallel +=
        cells * (digits * summing_a_word(groups) + crosswise * groups * crosswise_read) +
        rows * (groups * finding_a_row(groups) + std::exp2(groups));
    cost.serial += weight * groups * finding_a_source;
    cost.bytes += weight * node_bytes;
    levels.add(level, cells * digits * 8 + rows * empty_row_share * row_bytes(groups) +
                          weight * region_bytes(level));
  });
  cost.bytes += levels.peak();
  cost.parallel += cost.bytes * page_fault_operations;
  add_tallies(cost, jobs, [&](const Job& job) {
    return grid_tally_cost(job, node_cells(sorted_sizes(job), dilation, false), !first.tied());
  });
  return cost;
}

}  // namespace exactrank::engine
