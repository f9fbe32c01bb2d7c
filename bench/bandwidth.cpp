// The dense sweeps' inner loop beside the machine's memory bandwidth, on arrays far larger than
// the cache. Both count the bytes that they read and write.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <functional>

#include "engine/exact/shared/rows/row_sum.hpp"

namespace exactrank::engine {
namespace {

constexpr std::size_t array_words = std::size_t{3} << 24;

/// Times `work` on `arrays` arrays' worth of sources and one of target.
void stream_arrays(
    benchmark::State& state, std::size_t arrays,
    const std::function<void(const CountArray&, const CountArray&, const Context&)>& work) {
  const Options options{.threads = static_cast<int>(state.range(0))};
  Resources resources(options);
  CountArray source(resources.memory());
  CountArray target(resources.memory());
  source.resize(arrays * array_words / 3, 3);
  target.resize(array_words / 3, 3);
  std::ranges::fill(source.words(), 1);
  std::ranges::fill(target.words(), 0);
  resources.execute([&] {
    while (state.KeepRunning()) work(source, target, {&resources});
  });
  state.SetBytesProcessed(
      static_cast<std::int64_t>(state.iterations() * (arrays + 1) * array_words * sizeof(Word)));
}

void memory_copy(benchmark::State& state) {
  stream_arrays(state, 1,
                [](const CountArray& source, const CountArray& target, const Context& /*context*/) {
                  parallel_ranges(array_words, array_words / worker_count(),
                                  [&](std::size_t begin, std::size_t end) {
                                    std::memcpy(target.cell(0) + begin, source.cell(0) + begin,
                                                (end - begin) * sizeof(Word));
                                  });
                });
}

/// Three rows of three-digit counts into one, as for three groups of 35.
void sweep_inner_loop(benchmark::State& state) {
  stream_arrays(state, 3,
                [](const CountArray& source, const CountArray& target, const Context& context) {
                  constexpr std::int64_t cells = 1 << 16;
                  fill_own_pieces(target, array_words / 3 / cells, {digit_bits_for(3), 3, 1, 3},
                                  context, [&](std::size_t piece, RowSum& sum) {
                                    const std::size_t at = piece * 3 * cells;
                                    sum.write(target.cell(0) + at, cells,
                                              [&](std::int64_t /*first*/, std::int64_t /*size*/) {
                                                for (std::int64_t term = 0; term < 3; ++term)
                                                  sum.add(source.cell(0) + term * array_words + at,
                                                          term, cells - term);
                                              });
                                  });
                });
}

BENCHMARK(memory_copy)
    ->Arg(1)
    ->Arg(2)
    ->ArgName("threads")
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);
BENCHMARK(sweep_inner_loop)
    ->Arg(1)
    ->Arg(2)
    ->ArgName("threads")
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace exactrank::engine
