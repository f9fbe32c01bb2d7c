#include "engine/runtime/machine.hpp"

#include <sys/resource.h>
#include <tbb/info.h>
#include <unistd.h>

#include <algorithm>

#include "engine/runtime/control_groups.hpp"

namespace exactrank::engine {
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

std::vector<InstructionSet> instruction_sets() {
  std::vector sets{InstructionSet::baseline};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    sets.push_back(InstructionSet::avx2);
  if (__builtin_cpu_supports("avx512dq")) sets.push_back(InstructionSet::avx512);
#endif
  return sets;
}

int available_threads() { return tbb::info::default_concurrency(); }

int default_threads() { return std::min(available_threads(), control_group_cores("/")); }

bool address_space_is_limited() { return address_space_limit() != UINT64_MAX; }

std::uint64_t available_memory() {
  const auto physical = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  return std::min({physical, address_space_limit(), control_group_memory("/")});
}

}  // namespace exactrank::engine
