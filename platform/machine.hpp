// What this machine, or the container around this process, offers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>

namespace exactrank::platform {

/// The cores that this process may run on.
int available_threads();
/// Fewer if a container's quota would not keep them all busy.
int default_threads();

/// Whether `map_pages` may be asked for far more than will be used.
bool untouched_pages_are_free();

/// Physical memory, or the tightest limit of a control group or of the process if that is lower.
std::uint64_t available_memory();

/// These read the limits of Linux's control groups; `root` holds `proc` and `sys`. Without a limit,
/// they give their types' largest values.
std::uint64_t control_group_memory(const std::filesystem::path& root);
/// The quota of processor time, in cores, rounded up.
int control_group_cores(const std::filesystem::path& root);

/// Maps zeroed memory, in huge pages where the system has them. Returns null if the system refuses.
void* map_pages(std::size_t bytes);
void unmap_pages(void* first, std::size_t bytes);

/// Tells the address sanitizer, if it is in use, which of the mapped bytes may be touched.
void set_addressable(void* first, std::size_t bytes, bool allowed);

}  // namespace exactrank::platform
