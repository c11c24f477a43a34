#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace backsight {

/// A box of grid cells, which are counted along x, then y, then z.
struct CellBox {
  std::array<int32_t, 3> corner{};
  std::array<uint32_t, 3> sizes{};
  /// Whether it holds every cell that will be added.
  bool is_whole = false;

  size_t count() const { return size_t{sizes[0]} * sizes[1] * sizes[2]; }
  /// `count()` for a cell outside.
  size_t place_of(int32_t x, int32_t y, int32_t z) const {
    const uint32_t column = static_cast<uint32_t>(x) - static_cast<uint32_t>(corner[0]);
    const uint32_t row = static_cast<uint32_t>(y) - static_cast<uint32_t>(corner[1]);
    const uint32_t layer = static_cast<uint32_t>(z) - static_cast<uint32_t>(corner[2]);
    const bool is_inside = column < sizes[0] && row < sizes[1] && layer < sizes[2];
    return is_inside ? (size_t{layer} * sizes[1] + row) * sizes[0] + column : count();
  }
};

}  // namespace backsight
