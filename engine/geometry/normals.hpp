#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/cloud.hpp"

namespace backsight {

struct Normals {
  /// Unit length, of either sign. Zero where the neighbours span no plane.
  Points directions;
  /// Root mean square distance of the neighbours from their plane: noise on a wall, more at an edge.
  std::vector<float> roughness;
  /// Not zero where the neighbours were too few to fill the disc, or the radius had to grow.
  std::vector<uint8_t> is_sparse;
};

/// Fits a plane to the points within `radius` of each point. Where those are too few or lie along a line, as
/// on a lidar's distant rings, the radius is doubled up to `widenings` times.
Normals estimate_normals(PointSpan points, float radius, int widenings = 0, const Progress& progress = {});

/// Flips normals to face `viewpoint`.
void orient_towards(const Point& viewpoint, PointSpan points, Points& normals);

/// Flips normals to the side where most points within `radius` lie: a rule that needs no scanner position.
void orient_to_hollow_side(float radius, PointSpan points, Points& normals);

}  // namespace backsight
