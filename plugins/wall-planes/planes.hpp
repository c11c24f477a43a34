#pragma once

#include <array>

#include "engine/core/random.hpp"
#include "plugins/wall-planes/options.hpp"

namespace backsight::wall_planes {

/// The corners of an upright rectangle round a plane's points.
using WallPlane = std::array<Point, 4>;

/// The level unit vector at an azimuth.
inline Point direction_at(double azimuth) {
  return Eigen::Vector3d(std::cos(azimuth), std::sin(azimuth), 0).cast<float>();
}

/// The azimuth of the normal of the largest upright plane: the paper's reference direction.
std::optional<double> first_plane_azimuth(Points walls, const Lengths& lengths, Random& random,
                                          const Progress& progress);

/// The planes whose normals lie along `azimuth`, then those square to them.
std::vector<WallPlane> perpendicular_planes(const Surface& walls, double azimuth, const Lengths& lengths,
                                            Random& random, const Progress& progress);

}  // namespace backsight::wall_planes
