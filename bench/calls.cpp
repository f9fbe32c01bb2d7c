// Small tests as a program that simulates would call them, and markers of sparse matrices.
#include <benchmark/benchmark.h>

#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

#include "exactrank/exactrank.hpp"

namespace exactrank {
namespace {

/// The arguments are the size of each group, whether only p is wanted, and whether there is a
/// cache.
void small_test(benchmark::State& state, Statistic statistic, std::size_t groups) {
  std::mt19937_64 random(state.range(0));
  Groups values(groups, std::vector<double>(state.range(0)));
  Cache cache;
  TestOptions options;
  options.cache = state.range(2) != 0 ? &cache : nullptr;
  while (state.KeepRunning()) {
    for (std::vector<double>& own : values) {
      for (double& value : own) value = std::normal_distribution()(random);
    }
    const Study study = Study::of(values);
    if (state.range(1) != 0) {
      benchmark::DoNotOptimize(test_briefly(statistic, study, options));
    } else {
      benchmark::DoNotOptimize(test(statistic, study, options));
    }
  }
}

/// The arguments are the cells, the groups, and the values in each gene that are not 0. Every other
/// gene has counts, and the rest are normalised.
void markers(benchmark::State& state) {
  constexpr std::size_t genes = 200;
  const auto cells = static_cast<std::uint32_t>(state.range(0));
  std::mt19937_64 random(cells);
  std::vector<std::uint32_t> groups(cells);
  for (std::uint32_t& group : groups) group = random() % state.range(1);
  std::vector<std::vector<Outcomes::Stored>> rows(genes);
  std::geometric_distribution<std::uint32_t> gap(static_cast<double>(state.range(2)) / cells);
  for (std::size_t gene = 0; gene < genes; ++gene) {
    for (std::uint32_t cell = gap(random); cell < cells; cell += 1 + gap(random)) {
      const double count = 1 + std::geometric_distribution(0.7)(random);
      rows[gene].push_back(
          {gene % 2 == 0 ? count : std::log1p(count * (1.5 + std::sin(cell))), cell});
    }
  }
  Outcomes outcomes{genes, {.group = Labels::numbered(groups)}};
  outcomes.set_sparse([&rows](std::size_t gene, auto& stored) { stored = rows[gene]; });
  ScanOptions options;
  options.each_against_rest = true;
  while (state.KeepRunning())
    benchmark::DoNotOptimize(scan(Statistic::mann_whitney, outcomes, options));
}

BENCHMARK_CAPTURE(small_test, mann_whitney, Statistic::mann_whitney, 2)
    ->ArgsProduct({{10}, {0, 1}, {0, 1}})
    ->Unit(benchmark::kMicrosecond)
    ->UseRealTime();
BENCHMARK_CAPTURE(small_test, kruskal_wallis, Statistic::kruskal_wallis, 3)
    ->ArgsProduct({{8}, {0, 1}, {0, 1}})
    ->Unit(benchmark::kMicrosecond)
    ->UseRealTime();
BENCHMARK(markers)
    ->Args({20'000, 8, 2000})
    ->Args({1'000'000, 8, 2000})
    ->Args({1'000'000, 8, 100'000})
    ->Args({1'000'000, 2000, 100'000})
    ->Unit(benchmark::kMillisecond)
    ->UseRealTime();

}  // namespace
}  // namespace exactrank
