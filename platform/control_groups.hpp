// The limits that Linux's control groups, of either version, put on this process.
#pragma once

#include <cstdint>
#include <filesystem>

namespace exactrank::platform {

/// `root` holds `proc` and `sys`. Without a limit, these give their types' largest values.
std::uint64_t control_group_memory(const std::filesystem::path& root);
/// The quota of processor time, in cores, rounded up.
int control_group_cores(const std::filesystem::path& root);

}  // namespace exactrank::platform
