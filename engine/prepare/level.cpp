#include "engine/prepare/level.hpp"

#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/features/fpfh.hpp"
#include "engine/geometry/normals.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/prepare/false_patches.hpp"
#include "engine/prepare/planar.hpp"

namespace backsight {
namespace {

/// The chance of a point is its leverage: n^T S^-1 n, with S the scatter of all normals.
Surface draw_by_leverage(SurfaceSpan surface) {
  constexpr size_t kLargestSample = 8000;
  // Keeps the noise on a lone plane from passing for a rare direction.
  constexpr float kNoiseFloor = 0.02F;
  Eigen::Matrix3f scatter = Eigen::Matrix3f::Zero();
  for (const Point& normal : surface.normals) scatter.noalias() += normal * normal.transpose();
  scatter /= static_cast<float>(std::max<size_t>(1, surface.size()));
  const Eigen::Matrix3f inverse = (scatter + kNoiseFloor * Eigen::Matrix3f::Identity()).inverse();

  // Golden-ratio steps spread the draws more evenly over the scan than random ones would.
  std::vector<float> priority(surface.size());
  for (uint32_t i = 0; i < surface.size(); ++i) {
    priority[i] = surface.normals[i].dot(inverse * surface.normals[i]) /
                  (1 + static_cast<float>((i + 1) * 2654435769U));
  }
  Surface sample;
  for (const uint32_t i : highest(priority, kLargestSample))
    sample.add(surface.points[i], surface.normals[i]);
  return sample;
}

}  // namespace

Level::Level(PointSpan points, float voxel, const Viewpoint& viewpoint, const Progress& progress)
    : voxel_(voxel), viewpoint_(viewpoint), centroids_(voxel_centroids(points, voxel)) {
  const bool is_flat = is_planar(points);
  Normals normals = is_flat ? Normals{planar_normals(centroids_, voxel), {}, {}}
                            : estimate_normals(centroids_, 2 * voxel, 2, progress);
  // Where nearly every point has a voxel to itself, all patches are sparse, and that says nothing.
  const bool is_thinned = 5 * points.size() > 6 * centroids_.size();
  if (is_thinned && !is_flat && viewpoint.basis != Viewpoint::Basis::kNone)
    clear_false_patches(viewpoint.position, centroids_, normals);
  surface_.points.reserve(centroids_.size());
  surface_.normals.reserve(centroids_.size());
  for (size_t i = 0; i < centroids_.size(); ++i) {
    if (!normals.directions[i].isZero()) surface_.add(centroids_[i], normals.directions[i]);
  }
  orient_towards(viewpoint.position, surface_.points, surface_.normals);
  spread_ = spread_of(surface_.points);
}

Level::Level(float voxel, const Viewpoint& viewpoint, Points centroids, Surface surface)
    : voxel_(voxel),
      viewpoint_(viewpoint),
      centroids_(std::move(centroids)),
      surface_(std::move(surface)),
      spread_(spread_of(surface_.points)) {}

const KdTree& Level::tree() const {
  return tree_.get([this] { return KdTree(surface_.points); });
}

const NearestMap& Level::map() const {
  return map_.get([this] { return NearestMap(surface_.points, voxel_); });
}

SurfaceSpan Level::sample(size_t count) const {
  return sample_.get([this] { return draw_by_leverage(surface()); }).span().first(count);
}

const FreeSpace* Level::free_space() const {
  if (viewpoint_.basis == Viewpoint::Basis::kNone) return nullptr;
  return &free_space_.get([this] { return FreeSpace(viewpoint_.position, centroids_, voxel_); });
}

const Descriptors& Level::fpfh(float radius, Facing facing, const Progress& progress) const {
  return fpfh_.get({radius, facing}, [&] {
    Points normals = surface_.normals;
    if (facing == Facing::kHollowSide) orient_to_hollow_side(radius, surface_.points, normals);
    return compute_fpfh({surface_.points, normals}, radius, progress);
  });
}

}  // namespace backsight
