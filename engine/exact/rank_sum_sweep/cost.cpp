// The sizes follow from the geometry. Each weight is the time in nanoseconds of the step beside it,
// which `bench/cost_model.py` checks and rescales.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

#include "engine/exact/rank_sum_sweep/levels.hpp"
#include "engine/exact/rank_sum_sweep/rank_sum_sweep.hpp"
#include "engine/exact/shared/job_series.hpp"
#include "engine/exact/shared/rank_sums/grid_cost.hpp"
#include "engine/exact/shared/rows/row_sum.hpp"
#include "engine/exact/shared/sample_counts.hpp"
#include "engine/model/approximate_counts.hpp"

namespace exactrank::engine {
namespace {

/// A digit has at least 59 bits, as a step adds at most 12 rows; this is ln 2^59, rounded down.
constexpr double log_digit_base = 40;

/// The extra cost of a node's cells, against plain ones, where outer groups change places and
/// sources are read across their rows.
double crosswise_reads(const Counts& counts) {
  const auto at_gap = [](int gap) { return gap == 0 ? 1.25 : gap == 1 ? 0.5 : 0; };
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
  Cost cost{.serial = 2e4 * all, .spreads = true};
  LevelBytes levels(all + 1);
  sample_counts(sizes, true, 20'000, [&](const Counts& counts, double weight) {
    const double level = std::reduce(counts.begin(), counts.end(), 0.0);
    const double cells = weight * node_cells(counts, dilation, !first.tied());
    const double rows = cells / row_length(counts, dilation);
    const double log_cell =
        log_multinomial(counts) - 0.75 * log_rank_sum_vectors(counts, first.tied() ? 0 : 1);
    const double digits = estimated_digits(std::max(log_cell, 0.0) + 3, bits);
    const double crosswise = crosswise_reads(counts);
    cost.parallel += cells * (digits * (0.9 + 0.3 * groups) + crosswise * groups * 1.2) +
                     rows * (groups * (20 + 8 * groups) + std::exp2(groups));
    cost.serial += weight * groups * 500;
    cost.bytes += weight * 250;
    levels.add(level,
               cells * digits * 8 + rows * 1.3 * (17 + 4 * groups) + weight * (400 + 4 * level));
  });
  cost.bytes += levels.peak();
  cost.parallel += cost.bytes * page_fault_operations;
  add_tallies(cost, jobs, [&](const Job& job) {
    return grid_tally_cost(job, node_cells(sorted_sizes(job), dilation, false), !first.tied());
  });
  return cost;
}

}  // namespace exactrank::engine
