#pragma once

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// The normal, of either sign, that a share of a scan's surface has in common.
struct PlaneFamily {
  Eigen::Vector3d normal;
  double share = 0;
};

/// The largest families first. Any of them can stand in for the floor, as long as both scans use the same.
std::vector<PlaneFamily> plane_families(PointSpan normals, size_t count);

}  // namespace backsight
