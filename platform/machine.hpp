// What this machine, or the container around this process, offers.
#pragma once

#include <cstdint>

namespace exactrank::platform {

/// The cores that this process may run on.
int available_threads();
/// Fewer if a container's quota would not keep them all busy.
int default_threads();

bool address_space_is_limited();

/// Physical memory, or the tightest limit of a control group or of the process if that is lower.
std::uint64_t available_memory();

}  // namespace exactrank::platform
