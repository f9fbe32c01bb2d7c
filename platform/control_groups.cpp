// The limits that Linux's control groups, of either version, put on this process.
#include <algorithm>
#include <climits>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <locale>
#include <string>
#include <vector>

#include "platform/machine.hpp"

namespace exactrank::platform {
namespace {

/// The folders of the process's group and of its ancestors, whose limits all apply.
std::vector<std::filesystem::path> group_folders(const std::filesystem::path& root,
                                                 const std::string& controller) {
  std::vector<std::filesystem::path> folders;
  std::ifstream groups(root / "proc/self/cgroup");
  // A line reads "id:controllers:path", with no controllers in version 2.
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    if (!controllers.empty() &&
        ("," + controllers + ",").find("," + controller + ",") == std::string::npos)
      continue;
    folders.push_back(root / "sys/fs/cgroup" / (controllers.empty() ? "" : controller));
    for (const auto& part : std::filesystem::path(path).relative_path())
      folders.push_back(folders.back() / part);
  }
  return folders;
}

/// The positive numbers that a file starts with. "max" and −1 stand for no limit.
std::vector<std::int64_t> numbers_in(const std::filesystem::path& path) {
  std::vector<std::int64_t> numbers;
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  for (std::int64_t number = 0; file >> number && number > 0;) numbers.push_back(number);
  return numbers;
}

}  // namespace

std::uint64_t control_group_memory(const std::filesystem::path& root) {
  std::uint64_t bytes = UINT64_MAX;
  for (const auto& folder : group_folders(root, "memory")) {
    // Beyond memory.high a process is not killed, but is slowed almost to a stop.
    for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
      for (const std::int64_t limit : numbers_in(folder / name))
        bytes = std::min<std::uint64_t>(bytes, limit);
    }
  }
  return bytes;
}

int control_group_cores(const std::filesystem::path& root) {
  std::int64_t cores = INT_MAX;
  for (const auto& folder : group_folders(root, "cpu")) {
    std::vector<std::int64_t> quota_and_period;
    for (const char* name : {"cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"})
      std::ranges::copy(numbers_in(folder / name), std::back_inserter(quota_and_period));
    if (quota_and_period.size() == 2)
      cores = std::min(cores, (quota_and_period[0] - 1) / quota_and_period[1] + 1);
  }
  return static_cast<int>(cores);
}

}  // namespace exactrank::platform
