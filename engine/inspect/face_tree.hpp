#pragma once

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// A hierarchy of boxes round triangles, for exact distances to a mesh.
class FaceTree {
 public:
  /// Three corners for each triangle.
  explicit FaceTree(PointSpan corners);

  /// Positive in front of the nearest face, from where its corners run anticlockwise. Not a number beyond
  /// `reach`.
  float signed_distance(const Point& place, float reach) const;

 private:
  using Face = std::array<Point, 3>;
  /// A branch's first child follows it.
  struct Node {
    Eigen::AlignedBox3f box;
    uint32_t begin = 0;
    uint32_t end = 0;
    /// Zero in a leaf.
    uint32_t second_child = 0;
  };

  void grow(uint32_t begin, uint32_t end);
  void search(uint32_t node, const Point& place, float& reach, float& found) const;

  std::vector<Face> faces_;
  std::vector<Node> nodes_;
};

}  // namespace backsight
