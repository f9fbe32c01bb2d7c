// oneTBB schedules the loops, but on threads of the call's own. Its pool would outlive the call, so
// a fork could catch a worker with a lock held; and it aborts if it cannot start one.
#include "engine/runtime/threads.hpp"

#ifndef __wasm__

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <exception>
#include <future>
#include <optional>

#include "platform/processor.hpp"
#include "platform/thread.hpp"

namespace exactrank::engine {
namespace {

/// A thread that is in none of the library's arenas runs its loops by itself.
thread_local bool in_arena = false;

template <class Work>
void work_in(tbb::task_arena& arena, const Work& work) {
  struct Leaving {
    ~Leaving() { in_arena = false; }
  } const leaving;
  in_arena = true;
  arena.execute(work);
}

/// Keeps the first of several threads' exceptions, so that none passes through oneTBB, which may be
/// built on another C++ runtime.
class FirstFailure {
 public:
  /// False if `work` threw.
  template <class Work>
  bool attempt(const Work& work) noexcept {
    try {
      work();
      return true;
    } catch (...) {
      if (!failed_.exchange(true)) failure_ = std::current_exception();
      return false;
    }
  }
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

/// The loops keep their own failures, so one in a helper only means that it had no room to join in.
template <class Work>
void start_helper(std::optional<platform::Thread>& helper, Work work) {
  // oneTBB lets no thread take tasks whose stack is much smaller than its own workers'.
  helper.emplace(tbb::global_control::active_value(tbb::global_control::thread_stack_size),
                 [work] { FirstFailure().attempt(work); });
}

/// Takes tasks until the group is done, with `others` more threads that start each other.
void help(tbb::task_arena& arena, tbb::task_group& group, int others) {
  std::array<std::optional<platform::Thread>, 2> halves;
  for (int i = 0; i < std::min(others, 2); ++i)
    start_helper(halves[i], [&, i] { help(arena, group, (others + 1 - i) / 2 - 1); });
  const platform::StandardFloatingPoint standard;
  work_in(arena, [&group] { group.wait(); });
}

}  // namespace

void run_on_threads(int threads, const std::function<void()>& work) {
  // A call that is over in this time would spend longer on starting many threads.
  constexpr std::chrono::microseconds solo(100);
  // This comes first, because oneTBB gives its tasks the settings that it finds.
  const platform::StandardFloatingPoint standard;
  if (in_arena || threads == 1) return work();
  tbb::task_arena arena(threads, threads);  // every slot is reserved, so the pool has none
#if __has_include(<tbb/info.h>)
  tbb::task_group_context uncancelled(tbb::task_group_context::isolated);
  tbb::task_group group(uncancelled);
#else
  tbb::task_group group;  // The TBB of before oneAPI, which RcppParallel may bring, has only this.
#endif
  std::promise<void> done;
  const std::future<void> ending = done.get_future();
  FirstFailure failure;
  std::optional<platform::Thread> first;
  const auto lead = [&] {
    start_helper(first, [&] {
      if (ending.wait_for(solo) == std::future_status::timeout) help(arena, group, threads - 2);
    });
    work();
  };
  work_in(arena, [&] { group.run_and_wait([&] { failure.attempt(lead); }); });
  done.set_value();
  first.reset();
  failure.rethrow();
}

// Workers take items from one counter, so neighbouring items run at the same time and share cache.
// Isolation keeps a thread that waits here from picking up the enclosing loop's work.
void parallel_each(std::size_t count, const std::function<void(std::size_t)>& work) {
  const std::size_t workers = std::min(count, worker_count());
  std::atomic<std::size_t> next = 0;
  const auto drain = [&] {
    for (std::size_t i = next++; i < count; i = next++) work(i);
  };
  if (workers <= 1) return drain();
  FirstFailure failure;
  const auto drain_or_stop = [&](std::size_t /*worker*/) {
    if (!failure.attempt(drain)) next = count;
  };
  tbb::this_task_arena::isolate([&] {
    // A context of its own: a host's cancellation must not cut this loop short in silence.
    tbb::task_group_context group(tbb::task_group_context::isolated);
    tbb::parallel_for(std::size_t{0}, workers, drain_or_stop, tbb::simple_partitioner(), group);
  });
  failure.rethrow();
}

void parallel_ranges(std::size_t count, std::size_t grain,
                     const std::function<void(std::size_t, std::size_t)>& work) {
  parallel_each((count + grain - 1) / grain,
                [&](std::size_t i) { work(i * grain, std::min(count, (i + 1) * grain)); });
}

std::size_t worker_count() { return in_arena ? tbb::this_task_arena::max_concurrency() : 1; }

std::size_t worker_index() { return in_arena ? tbb::this_task_arena::current_thread_index() : 0; }

}  // namespace exactrank::engine

#endif
