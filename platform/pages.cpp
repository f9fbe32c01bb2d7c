// Large stretches of memory, straight from the system.
#ifdef _WIN32
#include "platform/windows.hpp"
#else
#include <sys/mman.h>
#endif

#ifdef EXACTRANK_ADDRESS_SANITIZER
#include <sanitizer/asan_interface.h>
#endif

#include "platform/machine.hpp"

namespace exactrank::platform {

#ifdef _WIN32

void* map_pages(std::size_t bytes) {
  return VirtualAlloc(nullptr, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void unmap_pages(void* first, std::size_t /*bytes*/) { VirtualFree(first, 0, MEM_RELEASE); }

#else

void* map_pages(std::size_t bytes) {
  void* pages = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (pages == MAP_FAILED) return nullptr;  // NOLINT(performance-no-int-to-ptr)
#if defined(MADV_HUGEPAGE) && !defined(__wasm__)
  madvise(pages, bytes, MADV_HUGEPAGE);
#endif
  return pages;
}

void unmap_pages(void* first, std::size_t bytes) { munmap(first, bytes); }

#endif

void set_addressable([[maybe_unused]] void* first, [[maybe_unused]] std::size_t bytes,
                     [[maybe_unused]] bool allowed) {
#ifdef EXACTRANK_ADDRESS_SANITIZER
  (allowed ? __asan_unpoison_memory_region : __asan_poison_memory_region)(first, bytes);
#endif
}

}  // namespace exactrank::platform
