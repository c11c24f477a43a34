#pragma once

#include "engine/core/lazy.hpp"
#include "engine/features/descriptors.hpp"
#include "engine/geometry/nearest_map.hpp"
#include "engine/prepare/free_space.hpp"
#include "engine/prepare/viewpoint.hpp"

namespace backsight {

/// How normals get their sign. Two clouds can be compared only under the same rule.
enum class Facing : uint8_t { kScanner, kHollowSide };

/// A scan thinned to one voxel size. All else is made on first use, once, and safely from any thread.
class Level {
 public:
  Level(PointSpan points, float voxel, const Viewpoint& viewpoint, const Progress& progress);
  /// From the parts of one that was made earlier.
  Level(float voxel, const Viewpoint& viewpoint, Points centroids, Surface surface);

  float voxel() const { return voxel_; }
  const Viewpoint& viewpoint() const { return viewpoint_; }

  /// The voxel centroids that have a normal, fitted within two voxels and facing the viewpoint.
  SurfaceSpan surface() const { return surface_.span(); }
  /// The centroid of every voxel, also of stray points and wires.
  PointSpan centroids() const { return centroids_; }
  const Spread& spread() const { return spread_; }

  /// Both index `surface()`.
  const KdTree& tree() const;
  const NearestMap& map() const;

  /// Up to `count` points of the surface, drawn by how much they constrain: a door frame is likelier than a
  /// piece of a large floor. A smaller count gives the first points of a larger one.
  SurfaceSpan sample(size_t count) const;

  /// Null without a viewpoint.
  const FreeSpace* free_space() const;

  /// A row for each point of `surface()`.
  const Descriptors& fpfh(float radius, Facing facing, const Progress& progress = {}) const;

 private:
  float voxel_;
  Viewpoint viewpoint_;
  Points centroids_;
  Surface surface_;
  Spread spread_;
  Lazy<KdTree> tree_;
  Lazy<NearestMap> map_;
  Lazy<Surface> sample_;
  Lazy<FreeSpace> free_space_;
  Cache<std::pair<float, Facing>, Descriptors> fpfh_;
};

}  // namespace backsight
