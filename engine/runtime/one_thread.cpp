// WebAssembly on a static page has no threads, so there the loops of threads.hpp are plain ones.
#ifdef __wasm__

#include <algorithm>
#include <functional>

#include "engine/runtime/threads.hpp"

namespace exactrank::engine {

void run_on_threads(int /*threads*/, const std::function<void()>& work) { work(); }

void parallel_each(std::size_t count, const std::function<void(std::size_t)>& work) {
  for (std::size_t i = 0; i < count; ++i) work(i);
}

void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t, std::size_t)>& work) {
  for (std::size_t i = 0; i < count; i += std::min(grain, count - i))
    work(i, i + std::min(grain, count - i));
}

std::size_t worker_count() { return 1; }

std::size_t worker_index() { return 0; }

}  // namespace exactrank::engine

#endif
