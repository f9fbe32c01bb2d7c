// Large stretches of memory, straight from the system.
#include <sys/mman.h>

#ifdef EXACTRANK_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif

#include "platform/machine.hpp"

namespace exactrank::platform {

void* map_pages(std::size_t bytes) {
  void* pages = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pages == MAP_FAILED) return nullptr;  // NOLINT(performance-no-int-to-ptr)
#ifdef MADV_HUGEPAGE
  madvise(pages, bytes, MADV_HUGEPAGE);
#endif
  return pages;
}

void unmap_pages(void* first, std::size_t bytes) { munmap(first, bytes); }

void set_addressable([[maybe_unused]] void* first, [[maybe_unused]] std::size_t bytes,
                     [[maybe_unused]] bool allowed) {
#ifdef EXACTRANK_ADDRESS_SANITIZER
  (allowed ? __asan_unpoison_memory_region : __asan_poison_memory_region)(first, bytes);
#endif
}

}  // namespace exactrank::platform
