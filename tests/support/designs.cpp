#include "tests/support/designs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <variant>

#include "engine/arithmetic/text.hpp"
#include "inference/designs/checked_design.hpp"

namespace exactrank::testing {

std::vector<StatisticInfo> counted_statistics() {
  std::vector<StatisticInfo> counted = statistics();
  std::erase_if(counted, [](const StatisticInfo& info) {
    const kernels::Definition definition = kernels::definition_of(info.statistic);
    return definition.kernel == nullptr ||
           (info.of_categories() && (definition.binary || info.needs_values));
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
  Design::Strata strata;
  for (int b = 0; b < count; ++b) {
    std::vector<int>& row = strata.sizes.emplace_back();
    for (int j = 0; j < groups; ++j) row.push_back(between(b == j % count ? 1 : 0, largest_cell));
    if (tied) strata.ties.push_back(runs(std::reduce(row.begin(), row.end())));
  }
  return {.kind = strata, .blocks = count, .one_sided = one_sided};
}

Design RandomDesigns::propose(const StatisticInfo& info, bool tied) {
  const kernels::Definition definition = kernels::definition_of(info.statistic);
  const bool one_sided = definition.info.has_one_sided_form && between(0, 2) == 0;
  if (info.shape == Shape::paired) {
    const int pairs = between(1, between(0, 1) == 0 ? 12 : 60);
    const int zeros = tied ? between(0, std::min(4, pairs)) : 0;
    return Design::pairs(
        pairs, tied && definition.ranks_ranges ? runs(pairs - zeros) : Design::Runs(), zeros);
  }
  if (info.shape == Shape::correlation) {
    const int units = between(2, 9);
    Design::Variables variables;
    if (tied) variables.ties = {runs(units), runs(units)};
    if (tied && between(0, 2) == 0) variables.ties.at(between(0, 1)).clear();
    return {variables, units};
  }
  if (info.shape == Shape::strata || (definition.scores != nullptr && between(0, 2) == 0))
    return strata(one_sided ? 2 : between(2, 4), between(1, 4), 3, tied, one_sided);
  const int groups = info.shape == Shape::two_groups ? 2 : between(2, 6);
  if (info.needs(Role::block)) return in_blocks(definition, groups, tied);
  const int peak = info.needs_peak ? between(1, groups) : 0;
  const int smallest = between(1, 4);
  const int largest = smallest + between(0, 3);
  Design::OneWay own;
  for (int j = 0; j < groups; ++j) own.sizes.push_back(between(smallest, largest));
  if (tied) own.ties = runs(std::reduce(own.sizes.begin(), own.sizes.end()));
  return {.kind = own, .peak = peak, .one_sided = one_sided};
}

Design RandomDesigns::in_blocks(const kernels::Definition& definition, int groups, bool tied) {
  const Shape shape = definition.info.shape;
  Design::Complete own{groups, shape == Shape::replicated_blocks ? between(1, 3) : 1};
  const int blocks = between(1, 6);
  Design::Cells observed;
  for (int b = 0; b < blocks; ++b) {
    int size = groups * own.replicates;
    if (shape == Shape::incomplete_blocks) {
      std::vector<int>& row = observed.emplace_back();
      for (int j = 0; j < groups; ++j) row.push_back(between(0, 3) > 0 ? 1 : 0);
      size = std::reduce(row.begin(), row.end());
    }
    if (definition.binary) {
      const int ones = between(0, size - 1);
      own.ties.push_back(ones == 0 ? std::vector{size} : std::vector{size - ones, ones});
    } else if (tied) {
      own.ties.push_back(between(0, 2) > 0 ? runs(size) : std::vector<int>());
    }
  }
  if (tied && definition.ranks_ranges) own.range_ties = runs(blocks);
  return observed.empty() ? Design{own, blocks} : Design::incomplete(observed, own.ties);
}

// A third of the values are too long for a word, and many of their sums are equal.
Design RandomDesigns::with_runs(const StatisticInfo& info, Design design) {
  if (!info.takes(Role::event) && !(info.takes_blocks && info.needs_values)) return design;
  const bool spread = between(0, 2) == 0;
  if (spread && info.takes(Role::event)) design.variance = Variance::permutation;
  for (int b = 0; b < design.blocks; ++b) {
    const Design::Runs ties = ties_of(design, b);
    const std::vector<int> sizes = design.sizes(b);
    const int runs =
        ties.empty() ? std::reduce(sizes.begin(), sizes.end()) : static_cast<int>(ties.size());
    for (int run = 0, value = between(-30, 10); run < runs; ++run, value += between(1, 9)) {
      if (info.takes(Role::event)) design.censored.push_back(between(0, 2) == 0);
      if (info.needs_values)
        design.values.push_back(spread && value > 0 ? value * 1e18 : value / 10.0);
    }
  }
  return design;
}

Design RandomDesigns::next(const StatisticInfo& info, bool tied, double most_allocations) {
  while (true) {
    Design design = with_runs(info, propose(info, tied));
    design.two_sided = info.has_two_sided_form() && design.groups() == 3;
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
  const int peak = info.needs_peak ? between(1, groups) : 0;
  Design::OneWay own;
  for (int j = 0; j < groups; ++j) own.sizes.push_back(between(1, 12 / groups + 2));
  own.sizes[between(0, groups - 1)] = between(largest / 10, largest);
  for (int& size : own.sizes) size += info.statistic == Statistic::brunner_munzel ? 1 : 0;
  int left = std::reduce(own.sizes.begin(), own.sizes.end());
  for (const int longest = 2 + left / between(1, 30); tied && left > 0; left -= own.ties.back())
    own.ties.push_back(std::min(left, between(1, longest)));
  return with_runs(info, {.kind = own, .peak = peak});
}

std::vector<int> runs_of_kind(int kind, int size, RandomDesigns& random) {
  std::vector<int> runs;
  for (int left = size; kind > 0 && left > 0; left -= runs.back()) {
    const int length =
        kind == 1   ? 1 + random.between(0, 7) / 7
        : kind == 2 ? random.between(1, 4)
        : kind == 3 ? 2 * random.between(1, 2) + random.between(0, 9) / 9
        : kind == 4 ? random.between(1 + size / 10, 1 + size / 3)
        : kind == 5 ? (runs.empty() ? size * random.between(3, 8) / 10 : random.between(1, 2))
                    : left * random.between(3, 7) / 10;
    runs.push_back(std::clamp(length, 1, std::min(left, size - 1)));
  }
  return runs;
}

Design::Runs ties_of(const Design& design, std::size_t block) {
  return std::visit(
      [block]<class Kind>(const Kind& own) -> Design::Runs {
        if constexpr (std::is_same_v<decltype(Kind::ties), Design::Runs>) {
          return block == 0 ? own.ties : Design::Runs();
        } else {
          return block < own.ties.size() ? own.ties.at(block) : Design::Runs();
        }
      },
      design.kind);
}

std::shared_ptr<const engine::Kernel> kernel_for(Statistic statistic, const Design& design) {
  const kernels::Definition definition = kernels::definition_of(statistic);
  return definition.kernel(inference::check_design(definition, design));
}

std::string describe_design(const StatisticInfo& info, const Design& design) {
  using engine::joined;
  std::string words = engine::text(info.name, " peak ", design.peak, " blocks ", design.blocks);
  for (int b = 0; b < std::min(design.blocks, 12); ++b)
    words += " sizes " + joined(design.sizes(b)) + " ties " + joined(ties_of(design, b));
  words += " values " + joined(design.values) + " censored " + joined(design.censored, "");
  if (const auto* own = design.as<Design::Paired>()) words += engine::text(" zeros ", own->zeros);
  if (const auto* own = design.as<Design::Complete>())
    words += " ranges " + joined(own->range_ties);
  return words + (design.one_sided ? " one-sided" : "") + (design.two_sided ? " two-sided" : "") +
         (design.variance == Variance::usual ? "" : " permutation variance");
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
  const Design tied_blocks = Design::two_way(3, 4, 1, {{}, {2, 1}, {}, {1, 2}});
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
      {kolmogorov_smirnov, {{Design::one_way({9, 7})}, alphas}, "paths"},
  };
}

}  // namespace exactrank::testing
