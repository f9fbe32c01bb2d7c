// Large stretches of memory, straight from the system.
#pragma once

#include <cstddef>

namespace exactrank::platform {

/// Maps zeroed memory, in huge pages where the system has them. A page costs nothing until it is
/// touched. Returns null if the system refuses.
void* map_pages(std::size_t bytes);
void unmap_pages(void* first, std::size_t bytes);

/// Tells the address sanitizer, if it is in use, which of the mapped bytes may be touched.
void set_addressable(void* first, std::size_t bytes, bool allowed);

}  // namespace exactrank::platform
