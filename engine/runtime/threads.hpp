// The threads of one call, and parallel loops on them.
#pragma once

#include <cstddef>
#include <functional>

namespace exactrank::engine {

/// Runs `work` on the calling thread. Parallel loops inside it use so many threads in all, or as
/// many as the system will start. None of them is left when this returns. A call inside another
/// shares the threads of that one.
void run_on_threads(int threads, const std::function<void()>& work);

/// Calls `work(begin, end)` in parallel on ranges that cover [0, count), each of at most `grain`.
void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t, std::size_t)>& work);

/// Calls `work(i)` in parallel for each i below `count`, starting them in order.
void parallel_each(std::size_t count, const std::function<void(std::size_t)>& work);

/// The number of threads at work, and the calling thread's place among them.
std::size_t worker_count();
std::size_t worker_index();

}  // namespace exactrank::engine
