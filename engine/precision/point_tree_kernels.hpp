#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace backsight {

/// A branch's first child follows it.
struct PointNode {
  std::array<float, 3> low;
  /// A leaf's first point, or a branch's second child.
  uint32_t link;
  std::array<float, 3> high;
  /// Zero for a branch.
  uint32_t count;
};

inline constexpr size_t kMostTreeNeighbours = 96;
inline constexpr uint32_t kLeafPoints = 24;

/// The insides of a `PointTree`. Each coordinate has `kVectorPadding` more numbers than there are points.
struct PointNodes {
  const PointNode* nodes;
  std::array<const float*, 3> coordinates;
  size_t size;
};

/// Writes the indices of up to `count` points within `reach`, nearest first. Returns how many.
size_t nearest_in_nodes(const PointNodes& tree, const float* place, size_t count, float reach, uint32_t* found);

}  // namespace backsight
