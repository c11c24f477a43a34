#include "engine/core/allocator.hpp"

#include <malloc.h>

namespace backsight {

void keep_freed_memory() {
  constexpr int kMegabyte = 1 << 20;
  mallopt(M_MMAP_THRESHOLD, 32 * kMegabyte);
  mallopt(M_TRIM_THRESHOLD, 64 * kMegabyte);
  mallopt(M_TOP_PAD, 8 * kMegabyte);
}

}  // namespace backsight
