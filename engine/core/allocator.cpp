#include "engine/core/allocator.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdlib>

namespace backsight {

void keep_freed_memory() {
  constexpr int kMegabyte = 1 << 20;
  constexpr size_t kHugePage = size_t{2} * kMegabyte;
  constexpr size_t kFirstHeap = size_t{30} * kMegabyte;
  mallopt(M_MMAP_THRESHOLD, 32 * kMegabyte);
  mallopt(M_TRIM_THRESHOLD, 128 * kMegabyte);
  mallopt(M_TOP_PAD, 8 * kMegabyte);
  // One heap for all threads, its start on huge pages: look-ups at random would otherwise miss the TLB, which
  // is dear in a virtual machine. Pages are only taken when they are touched.
  mallopt(M_ARENA_MAX, 1);
  void* const start = std::aligned_alloc(kHugePage, kFirstHeap - kHugePage);
  if (start != nullptr) madvise(start, kFirstHeap - kHugePage, MADV_HUGEPAGE);
  std::free(start);
}

}  // namespace backsight
