#include "platform/machine.hpp"

#if defined(_WIN32)
#include "platform/windows.hpp"
#elif !defined(__wasm__)
#include <sys/resource.h>
#include <unistd.h>
#endif

// RcppParallel may bring the TBB of before oneAPI.
#if __has_include(<tbb/info.h>) && !defined(__wasm__)
#include <tbb/info.h>
#elif !defined(__wasm__)
#include <tbb/task_scheduler_init.h>
#endif

#include <algorithm>

namespace exactrank::platform {

namespace {

int count_threads() {
#if defined(__wasm__)
  return 1;
#elif __has_include(<tbb/info.h>)
  return tbb::info::default_concurrency();
#else
  return tbb::task_scheduler_init::default_num_threads();
#endif
}

}  // namespace

// Finding the machine's limits takes longer than a small call does, so each is found once.
int available_threads() {
  static const int threads = count_threads();
  return threads;
}
int default_threads() {
  static const int cores = control_group_cores("/");
  return std::min(available_threads(), cores);
}

#if defined(__wasm__)

bool untouched_pages_are_free() { return false; }

// The build lets its memory grow to twice this, which leaves room for a fragmented heap.
std::uint64_t available_memory() { return std::uint64_t{1} << 30; }

#elif defined(_WIN32)

// Windows counts every page that it has promised against its paging file.
bool untouched_pages_are_free() { return false; }

std::uint64_t available_memory() {
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  GlobalMemoryStatusEx(&status);
  return status.ullTotalPhys;
}

#else

namespace {

/// Private mappings count towards the limit on data too.
std::uint64_t address_space_limit() {
  std::uint64_t bytes = UINT64_MAX;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur);
  }
  return bytes;
}

}  // namespace

bool untouched_pages_are_free() { return address_space_limit() == UINT64_MAX; }

std::uint64_t available_memory() {
  static const std::uint64_t physical = std::min<std::uint64_t>(
      sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE), control_group_memory("/"));
  return std::min(physical, address_space_limit());
}

#endif

}  // namespace exactrank::platform
