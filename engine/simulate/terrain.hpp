#pragma once

#include <optional>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// Rough ground: hills, hummocks and stones, as heights on a grid. Lengths are in metres.
class Terrain {
 public:
  /// `relief` is the height of the largest hills, which are 64 m across.
  Terrain(const Eigen::AlignedBox2d& area, double relief, uint64_t seed);

  /// Level with its rim outside the area.
  double height_at(const Eigen::Vector2d& place) const;
  Eigen::Vector3d normal_at(const Eigen::Vector2d& place) const;
  /// How far along a ray of unit length the ground is.
  std::optional<double> range(const Eigen::Vector3d& from, const Eigen::Vector3d& direction,
                              double farthest) const;

 private:
  static constexpr double kCell = 0.25;

  Eigen::AlignedBox2d area_;
  int columns_;
  int rows_;
  std::vector<float> heights_;
  float highest_;
  double steepest_;
};

}  // namespace backsight
