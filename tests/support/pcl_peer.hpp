#pragma once

#include "engine/features/descriptors.hpp"
#include "engine/geometry/pose.hpp"

/// PCL's versions of our fast paths, on all cores where it can: the oracle for tests, the peer for
/// benchmarks.
namespace backsight::pcl_peer {

Points thin(PointSpan points, float voxel);
/// Facing the origin; not finite where there are too few neighbours.
Points normals(PointSpan points, float radius);
Descriptors fpfh(SurfaceSpan surface, float radius);

}  // namespace backsight::pcl_peer
