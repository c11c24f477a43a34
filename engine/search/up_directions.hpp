#pragma once

#include <optional>

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// The normal, of either sign, that a share of a scan's surface has in common.
struct PlaneFamily {
  Eigen::Vector3d normal;
  double share = 0;
};

/// The largest families first. Any of them can stand in for the floor, as long as both scans use the same.
std::vector<PlaneFamily> plane_families(PointSpan normals, size_t count);

/// The floor's normal, if a plane family lies within the tilt of a tripod or a vehicle.
std::optional<Eigen::Vector3d> floor_near_z(PointSpan normals);

}  // namespace backsight
