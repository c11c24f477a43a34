#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace backsight {

/// The boxes of up to 16 children, by coordinate, so that vector code measures them all at once.
struct alignas(64) PointNode {
  static constexpr size_t kChildren = 16;
  std::array<std::array<float, kChildren>, 3> low;
  std::array<std::array<float, kChildren>, 3> high;
  /// A leaf's first point or a branch's node, above `kCountBits` for a leaf's count, which is zero for a
  /// branch.
  std::array<uint32_t, kChildren> children;
};

inline constexpr unsigned kCountBits = 5;
inline constexpr size_t kMostTreeNeighbours = 96;
inline constexpr uint32_t kLeafPoints = 24;

/// The insides of a `PointTree`. Each coordinate has `kVectorPadding` more numbers than there are points.
struct PointNodes {
  const PointNode* nodes;
  std::array<const float*, 3> coordinates;
  size_t size;
};

/// Writes the indices of up to `count` points within `reach`, nearest first. Returns how many.
size_t nearest_in_nodes(const PointNodes& tree, const float* place, size_t count, float reach,
                        uint32_t* found);

}  // namespace backsight
