// From the bytes of a large file to its large-sample answer.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cstdint>
#include <random>
#include <sstream>
#include <string>

#include "cli/run.hpp"

namespace exactrank::cli {
namespace {

void test_long_file(benchmark::State& state, const char* statistic) {
  std::mt19937_64 random(state.range(0));
  std::string file = "block,group,value\n";
  for (std::int64_t row = 0; row < state.range(0); ++row) {
    file += fmt::format("b{},g{},{:.3f}\n", row / 4, row % 4,
                        static_cast<double>(random() % 1'000'000) / 1000);
  }
  while (state.KeepRunning()) {
    std::istringstream in(file);
    std::ostringstream out;
    Environment environment{in, out, out};
    const Outcome outcome = run({"test", statistic, "-", "--method", "asymptotic"}, environment);
    if (outcome.status != done) state.SkipWithError(outcome.error.c_str());
  }
  state.SetItemsProcessed(state.iterations() * state.range(0));
}

void by_rows(benchmark::internal::Benchmark* family) {
  family->RangeMultiplier(10)
      ->Range(100'000, 10'000'000)
      ->UseRealTime()
      ->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(test_long_file, kruskal_wallis, "kruskal-wallis")->Apply(by_rows);
BENCHMARK_CAPTURE(test_long_file, steel_dwass, "steel-dwass")->Apply(by_rows);
BENCHMARK_CAPTURE(test_long_file, friedman, "friedman")->Apply(by_rows);

}  // namespace
}  // namespace exactrank::cli
