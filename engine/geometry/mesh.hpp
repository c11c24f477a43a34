#pragma once

#include <array>

#include "engine/geometry/scan.hpp"

namespace backsight {

/// Triangles, in their file's own numbers.
struct Mesh {
  using Triangle = std::array<uint32_t, 3>;

  std::vector<Eigen::Vector3d> vertices;
  std::vector<Triangle> triangles;

  /// Cuts a polygon into triangles, concave or not. Those without an area are left out.
  void add_polygon(std::span<const uint32_t> corners);
  double area_of(const Triangle& triangle) const;
  /// `count` places, spread evenly by area.
  std::vector<Eigen::Vector3d> sample(size_t count) const;
};

/// Three points for each triangle of a scan's mesh, in the coordinates of its `points`.
Points corners_of_faces(const Scan& scan);

}  // namespace backsight
