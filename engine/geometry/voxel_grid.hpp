#pragma once

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// The centroid of each occupied voxel, in the order in which the voxels are first met.
/// `counts` receives how many points each stands for.
Points voxel_centroids(PointSpan points, float voxel, std::vector<float>* counts = nullptr);

/// The first point of each occupied voxel: measured points, where centroids would round off edges.
Points first_in_each_voxel(PointSpan points, float voxel);

/// The voxel size that leaves about `count` voxels occupied, or a third of the points if that is fewer.
/// Zero if the points have no extent.
float voxel_for_count(PointSpan points, size_t count);

}  // namespace backsight
