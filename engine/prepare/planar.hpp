#pragma once

#include "engine/geometry/scan.hpp"
#include "engine/prepare/level.hpp"

namespace backsight {

// A planar scan is a 2D laser's, or a map's outline: curves in one level plane. Its normals lie in that
// plane, so that refinement and verdict see the three motions within it.

bool lies_in_level_plane(PointSpan points);

/// A filled plane is a surface like any other, and not planar in this sense.
bool is_planar(PointSpan points);
bool is_planar(const Level& level);

/// Across the curve through each point's nearest neighbours; zero where those form none.
Points planar_normals(PointSpan points, float spacing);

/// The stated scanner or the origin, if that sees nearly all the points; otherwise none.
Viewpoint planar_viewpoint(const Scan& scan);

}  // namespace backsight
