#include "platform/machine.hpp"

#include <sys/resource.h>
#include <tbb/info.h>
#include <unistd.h>

#include <algorithm>

namespace exactrank::platform {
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

int available_threads() { return tbb::info::default_concurrency(); }

int default_threads() { return std::min(available_threads(), control_group_cores("/")); }

bool address_space_is_limited() { return address_space_limit() != UINT64_MAX; }

std::uint64_t available_memory() {
  const auto physical = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  return std::min({physical, address_space_limit(), control_group_memory("/")});
}

}  // namespace exactrank::platform
