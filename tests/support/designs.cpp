#include "tests/support/designs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/arithmetic/text.hpp"
#include "inference/checked_design.hpp"

namespace exactrank::testing {

std::vector<StatisticInfo> counted_statistics() {
  std::vector<StatisticInfo> counted = statistics();
  std::erase_if(counted, [](const StatisticInfo& info) {
    return kernels::definition_of(info.statistic).kernel == nullptr;
  });
  return counted;
}

std::vector<int> RandomDesigns::runs(int size) {
  const int longest = between(2, 6);
  std::vector<int> lengths;
  for (; size > 0; size -= lengths.back()) lengths.push_back(std::min(size, between(1, longest)));
  return lengths;
}

Design RandomDesigns::strata(int groups, int count, int largest_cell, bool tied, bool one_sided) {
  Design design{.one_sided = one_sided};
  for (int b = 0; b < count; ++b) {
    std::vector<int>& row = design.cells.emplace_back();
    for (int j = 0; j < groups; ++j) row.push_back(between(b == j % count ? 1 : 0, largest_cell));
    if (tied) design.block_ties.push_back(runs(std::reduce(row.begin(), row.end())));
  }
  return design;
}

Design RandomDesigns::propose(const StatisticInfo& info, bool tied) {
  const kernels::Definition definition = kernels::definition_of(info.statistic);
  const bool one_sided = definition.has_one_sided_form && between(0, 2) == 0;
  if (info.shape == Shape::paired) {
    Design design{.treatments = 2, .blocks = between(1, between(0, 1) == 0 ? 12 : 60)};
    design.zeros = tied ? between(0, std::min(4, design.blocks)) : 0;
    if (tied && definition.ranks_ranges) design.ties = runs(design.blocks - design.zeros);
    return design;
  }
  if (info.shape == Shape::correlation) {
    Design design = Design::two_way(2, between(2, 9));
    if (tied) design.block_ties = {runs(design.blocks), runs(design.blocks)};
    if (tied && between(0, 2) == 0) design.block_ties[between(0, 1)].clear();
    return design;
  }
  if (info.shape == Shape::strata || (definition.scores != nullptr && between(0, 2) == 0))
    return strata(one_sided ? 2 : between(2, 4), between(1, 4), 3, tied, one_sided);
  const int groups = info.shape == Shape::two_groups ? 2 : between(2, 6);
  if (!info.two_way()) {
    Design design{.peak = info.needs_peak ? between(1, groups) : 0, .one_sided = one_sided};
    const int smallest = between(1, 4);
    const int largest = smallest + between(0, 3);
    for (int j = 0; j < groups; ++j) design.sizes.push_back(between(smallest, largest));
    if (tied) design.ties = runs(std::reduce(design.sizes.begin(), design.sizes.end()));
    return design;
  }
  Design design = Design::two_way(groups, between(1, 6),
                                  info.shape == Shape::replicated_blocks ? between(1, 3) : 1);
  for (int b = 0; b < design.blocks; ++b) {
    int size = groups * design.replicates;
    if (info.shape == Shape::incomplete_blocks) {
      std::vector<bool>& row = design.observed.emplace_back();
      for (int j = 0; j < groups; ++j) row.push_back(between(0, 3) > 0);
      size = static_cast<int>(std::ranges::count(row, true));
    }
    if (definition.binary) {
      const int ones = between(0, size - 1);
      design.block_ties.push_back(ones == 0 ? std::vector{size} : std::vector{size - ones, ones});
    } else if (tied) {
      design.block_ties.push_back(between(0, 2) > 0 ? runs(size) : std::vector<int>());
    }
  }
  if (tied && definition.ranks_ranges) design.ties = runs(design.blocks);
  return design;
}

// A third of the values are too long for a word, and many of their sums are equal.
Design RandomDesigns::with_runs(const StatisticInfo& info, Design design) {
  if (!info.takes_censored && !(info.takes_blocks && info.needs_values)) return design;
  const std::vector<std::vector<int>> cells =
      design.cells.empty() ? std::vector(1, design.sizes) : design.cells;
  const bool spread = between(0, 2) == 0;
  for (std::size_t b = 0; b < cells.size(); ++b) {
    const std::vector<int>& ties = design.block_ties.empty() ? design.ties : design.block_ties[b];
    const int runs = ties.empty() ? std::reduce(cells[b].begin(), cells[b].end())
                                  : static_cast<int>(ties.size());
    for (int run = 0, value = between(-30, 10); run < runs; ++run, value += between(1, 9)) {
      if (info.takes_censored) design.censored.push_back(between(0, 2) == 0);
      if (info.needs_values)
        design.values.push_back(spread && value > 0 ? value * 1e18 : value / 10.0);
    }
  }
  return design;
}

Design RandomDesigns::next(const StatisticInfo& info, bool tied, double most_allocations) {
  while (true) {
    Design design = with_runs(info, propose(info, tied));
    try {
      const double log_total =
          info.shape == Shape::correlation
              ? std::lgamma(design.blocks + 1)
              : inference::check_design(kernels::definition_of(info.statistic), design)
                    .layout.log_total();
      if (log_total <= std::log(most_allocations) && (log_total > 4 || between(0, 5) == 0))
        return design;
    } catch (const InvalidInput&) {
      continue;  // not connected, or too small
    }
  }
}

Design RandomDesigns::lopsided(const StatisticInfo& info, bool tied, int largest) {
  const int groups = info.shape == Shape::two_groups ? 2 : between(2, 4);
  Design design{.peak = info.needs_peak ? between(1, groups) : 0};
  for (int j = 0; j < groups; ++j) design.sizes.push_back(between(1, 12 / groups + 2));
  design.sizes[between(0, groups - 1)] = between(largest / 10, largest);
  for (int& size : design.sizes) size += info.statistic == Statistic::brunner_munzel ? 1 : 0;
  int left = std::reduce(design.sizes.begin(), design.sizes.end());
  for (const int longest = 2 + left / between(1, 30); tied && left > 0; left -= design.ties.back())
    design.ties.push_back(std::min(left, between(1, longest)));
  return with_runs(info, design);
}

std::shared_ptr<const engine::Kernel> kernel_for(Statistic statistic, const Design& design) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  return definition.kernel(inference::check_design(definition, design));
}

std::string describe_design(const StatisticInfo& info, const Design& design) {
  using engine::joined;
  std::string words = engine::text(info.name, " sizes ", joined(design.sizes), " ties ",
                                   joined(design.ties), " peak ", design.peak, " two-way ",
                                   design.treatments, "x", design.blocks, "x", design.replicates);
  for (const auto& ties : design.block_ties) words += " ties " + joined(ties);
  for (const auto& row : design.observed) words += " " + joined(row, "");
  for (const auto& row : design.cells) words += " cells " + joined(row);
  words += " values " + joined(design.values) + " censored " + joined(design.censored, "");
  words += engine::text(" zeros ", design.zeros, design.one_sided ? " one-sided" : "");
  return words;
}

Rational just_reaching(const Value& value) {
  if (value.is_infinite()) return value > Value() ? 1'000'000'000 : -1'000'000'000;
  return value.rational().value_or(decimal_rational(value.to_double() - 1e-9));
}

Histogram histogram_of(const Distribution& distribution) {
  Histogram histogram;
  for (std::size_t i = 0; i < distribution.size(); ++i)
    histogram.emplace_back(distribution.value(i), distribution.count(i));
  return histogram;
}

std::string table_text(Statistic statistic, const TableRequest& request, const Options& options) {
  std::string lines;
  for (const TableRow& row : table(statistic, request, options)) {
    lines += row.critical ? engine::text(row.critical->printed_long, " ", row.critical->tail_count,
                                         " ", row.critical->total, "\n")
                          : "none\n";
  }
  return lines;
}

std::string Workload::run(const Options& options) const {
  if (!threshold) return table_text(statistic, request, options);
  return pvalue(statistic, request.designs.front(), *threshold, options).tail_count.str();
}

Plan Workload::plan(const Options& options) const {
  return threshold ? plan_pvalue(statistic, request.designs.front(), *threshold, options)
                   : plan_table(statistic, request, options);
}

// Stored checkpoints refer to these by their place, so new ones go at the end.
std::vector<Workload> workloads() {
  using enum Statistic;
  const std::vector<Rational> alphas{{1, 10}, {1, 100}};
  const Design tied_blocks{.treatments = 3, .blocks = 4, .block_ties = {{}, {2, 1}, {}, {1, 2}}};
  return {
      {kruskal_wallis, {one_way_designs(kruskal_wallis, {{3, 3}, 4}), alphas}, "rank-sum-sweep"},
      {kruskal_wallis,
       {{Design::one_way({4, 3, 5}, {2, 1, 3, 1, 4, 1})}, alphas},
       "rank-sum-sweep"},
      {kruskal_wallis, {{Design::one_way({5, 4, 4})}, alphas}, "enumerate"},
      {friedman, {two_way_designs({4, 4}, {2, 12}), alphas}, "block-sweep"},
      {nemenyi, {{tied_blocks}, alphas}, "block-sweep"},
      {jonckheere, {{Design::one_way({4, 3, 5}, {2, 1, 3, 1, 4, 1})}, alphas}, "count-sweep"},
      {page, {two_way_designs({5, 5}, {2, 15}), alphas}, "count-sweep"},
      {steel_dwass, {{Design::one_way({5, 5, 4})}, alphas}, "tail-sweep"},
      {mack_wolfe_unknown, {{Design::one_way({3, 4, 3})}, alphas}, "sparse-sweep"},
      {jonckheere, {one_way_designs(jonckheere, {{3, 3}, 5}), alphas}, "product"},
      {signed_rank, {two_way_designs({2, 2}, {2, 30}), alphas}, "count-sweep"},
      {quade, {two_way_designs({3, 3}, {2, 6}), alphas}, "block-sweep"},
      {steel, {{Design::one_way({5, 5, 4})}, alphas}, "tail-sweep"},
      {brunner_munzel, {{Design::one_way({4, 5})}, alphas}, "sparse-sweep"},
      {kruskal_wallis, {{Design::one_way({11, 12, 14})}, alphas}, "interpolation"},
      {friedman, {{Design::two_way(7, 2)}, alphas}, "interpolation"},
      {nemenyi, {{tied_blocks}, alphas}, "interpolation"},
      {mann_whitney, {{Design::one_way({7, 9}, {2, 1, 3, 1, 4, 1, 2, 2})}, alphas}, "split-up"},
      {kruskal_wallis,
       {{Design::one_way({4, 3, 5}, {2, 1, 3, 1, 4, 1})}, {}},
       "network",
       Rational(5)},
      {mann_whitney, {{Design::one_way({7, 9}, {2, 1, 3, 1, 4, 1, 2, 2})}, alphas}, "count-sweep"},
      {ansari_bradley,
       {{Design::one_way({4, 3, 5}, {2, 1, 3, 1, 4, 1})}, alphas},
       "rank-sum-sweep"},
      {van_der_waerden, {{Design::one_way({4, 6}, {2, 1, 3, 1, 2, 1})}, alphas}, "enumerate"},
      {savage, {{Design::one_way({7, 9})}, alphas}, "halves"},
      {spearman, {{Design::two_way(2, 10)}, alphas}, "permanents"},
      {mann_whitney, {{Design::one_way({12, 15}, {4, 7, 8, 5, 3})}, alphas}, "few-runs"},
  };
}

}  // namespace exactrank::testing
