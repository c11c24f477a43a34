#pragma once

#include <array>

#include "engine/geometry/cloud.hpp"
#include "engine/precision/point_tree_kernels.hpp"

namespace backsight {

/// The nearest few of a scan's own points. They are sorted along a space-filling curve, which takes a
/// fraction of the time that a k-d tree does: the tree is built over millions of points, and asked only some
/// thousand times.
class PointTree {
 public:
  static constexpr size_t kMostNeighbours = kMostTreeNeighbours;
  using Neighbours = std::array<Point, kMostNeighbours>;

  explicit PointTree(PointSpan points);

  /// About `count` points, along the curve. Half are spread evenly over the surface, so that far parts hold
  /// the turn; half go where the points are densest. A point's chance does not depend on its own noise.
  Points sample(size_t count) const;
  /// Up to `count` points within `reach`, as offsets from `place`, nearest first.
  PointSpan nearest(const Point& place, size_t count, float reach, Neighbours& buffer) const;

 private:
  Point point(size_t i) const { return {coordinates_[0][i], coordinates_[1][i], coordinates_[2][i]}; }
  /// Returns the bounds of the new node's points.
  Eigen::AlignedBox3f add_node(std::span<const uint64_t> keys, uint32_t begin, uint32_t end);

  struct Leaf {
    uint32_t first;
    uint32_t count;
    float squared_diagonal;
  };

  size_t size_ = 0;
  std::array<std::vector<float>, 3> coordinates_;
  std::vector<PointNode> nodes_;
  /// Along the curve.
  std::vector<Leaf> leaves_;
};

}  // namespace backsight
