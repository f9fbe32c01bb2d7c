// Every algorithm, by size and by number of threads.
#include <benchmark/benchmark.h>

#include <cstdint>
#include <vector>

#include "exactrank/exactrank.hpp"

namespace exactrank {
namespace {

using DesignOfSize = Design (*)(int);

template <int Groups>
Design equal_groups(int size) {
  return Design::one_way(std::vector(Groups, size));
}

template <int Groups>
Design tied_in_fives(int size) {
  return Design::one_way(std::vector(Groups, size), std::vector(Groups * size / 5, 5));
}

template <int Treatments, int Replicates = 1>
Design complete_blocks(int blocks) {
  return Design::two_way(Treatments, blocks, Replicates);
}

/// `algorithm` is null for Monte Carlo.
void tabulate(benchmark::State& state, Statistic statistic, DesignOfSize design,
              const char* algorithm) {
  const TableRequest request{{design(static_cast<int>(state.range(0)))},
                             {{1, 10}, {1, 20}, {1, 40}, {1, 100}, {1, 200}, {1, 1000}}};
  const Options options{.method = algorithm == nullptr ? Method::monte_carlo : Method::exact,
                        .algorithm = algorithm == nullptr ? "auto" : algorithm,
                        .threads = static_cast<int>(state.range(1))};
  while (state.KeepRunning()) benchmark::DoNotOptimize(table(statistic, request, options));
  state.counters["estimated_s"] = plan_table(statistic, request, options).seconds;
}

struct Series {
  const char* name;
  Statistic statistic;
  DesignOfSize design;
  const char* algorithm;
  std::vector<std::int64_t> sizes;
};

bool register_families() {
  using enum Statistic;
  const std::vector<Series> all_series{
      {"enumerate/kruskal-wallis/3_groups",
       kruskal_wallis,
       equal_groups<3>,
       "enumerate",
       {5, 6, 7}},
      {"enumerate/friedman/4_treatments", friedman, complete_blocks<4>, "enumerate", {5, 6}},
      {"product/jonckheere/3_groups", jonckheere, equal_groups<3>, "product", {50, 100, 200}},
      {"product/mann-whitney", mann_whitney, equal_groups<2>, "product", {125, 250, 500}},
      {"rank-sum-sweep/kruskal-wallis/3_groups",
       kruskal_wallis,
       equal_groups<3>,
       "rank-sum-sweep",
       {15, 20, 30}},
      {"rank-sum-sweep/kruskal-wallis/4_groups",
       kruskal_wallis,
       equal_groups<4>,
       "rank-sum-sweep",
       {6, 8, 10}},
      {"rank-sum-sweep/kruskal-wallis/5_groups",
       kruskal_wallis,
       equal_groups<5>,
       "rank-sum-sweep",
       {4, 5}},
      {"rank-sum-sweep/mann-whitney/tied",
       mann_whitney,
       tied_in_fives<2>,
       "rank-sum-sweep",
       {100, 200}},
      {"block-sweep/friedman/4_treatments", friedman, complete_blocks<4>, "block-sweep", {50, 100}},
      {"block-sweep/friedman/6_treatments", friedman, complete_blocks<6>, "block-sweep", {6, 12}},
      {"block-sweep/mack-skillings/4_by_3",
       mack_skillings,
       complete_blocks<4, 3>,
       "block-sweep",
       {3, 6}},
      {"count-sweep/jonckheere/4_groups_tied",
       jonckheere,
       tied_in_fives<4>,
       "count-sweep",
       {10, 15}},
      {"count-sweep/page/12_treatments", page, complete_blocks<12>, "count-sweep", {25, 50}},
      {"tail-sweep/steel-dwass/3_groups", steel_dwass, equal_groups<3>, "tail-sweep", {10, 15}},
      {"tail-sweep/hayter-stone/4_groups", hayter_stone, equal_groups<4>, "tail-sweep", {6, 8}},
      {"sparse-sweep/mack-wolfe-unknown/3_groups",
       mack_wolfe_unknown,
       equal_groups<3>,
       "sparse-sweep",
       {8, 10}},
      {"monte-carlo/kruskal-wallis/3_groups",
       kruskal_wallis,
       equal_groups<3>,
       nullptr,
       {100, 1000}}};
  for (const Series& series : all_series) {
    benchmark::RegisterBenchmark(series.name, tabulate, series.statistic, series.design,
                                 series.algorithm)
        ->ArgsProduct({series.sizes, {1, 2}})
        ->ArgNames({"size", "threads"})
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
  }
  return true;
}

[[maybe_unused]] const bool families_registered = register_families();

}  // namespace
}  // namespace exactrank
