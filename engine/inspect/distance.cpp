#include "engine/inspect/distance.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/mesh.hpp"
#include "engine/geometry/voxel_grid.hpp"
#include "engine/inspect/face_tree.hpp"
#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

SurfaceDistance::SurfaceDistance(ScanPtr scan, const Progress& progress) {
  if (scan->mesh) {
    faces_ = std::make_unique<FaceTree>(corners_of_faces(*scan));
    return;
  }
  voxel_ = voxel_for_count(scan->points, 120'000);
  prepared_ = std::make_unique<PreparedScan>(std::move(scan));
  if (!(voxel_ > 0)) voxel_ = 1;
  prepared_->level(voxel_, progress).tree();
}

SurfaceDistance::~SurfaceDistance() = default;

std::vector<float> SurfaceDistance::measure(PointSpan points, const Pose& local_from_points, float reach,
                                            const Progress& progress) const {
  const FastPose pose(local_from_points);
  std::vector<float> distances(points.size(), std::nanf(""));
  if (faces_) {
    for_each_index(points.size(), 4096, [&](size_t i) {
      if (i % 4096 == 0) progress.throw_if_cancelled();
      distances[i] = faces_->signed_distance(pose * points[i], reach);
    });
    return distances;
  }
  const Level& level = prepared_->level(voxel_);
  const KdTree& tree = level.tree();
  const SurfaceSpan surface = level.surface();
  for_each_range(surface.size() > 0 ? points.size() : 0, 4096, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      if (i % 4096 == 0) progress.throw_if_cancelled();
      const Point point = pose * points[i];
      const uint32_t partner = tree.nearest(point, reach + voxel_);
      if (partner == kNoPoint) continue;
      const Point gap = point - surface.points[partner];
      const float across = surface.normals[partner].dot(gap);
      // Beside the surface is beyond its edge.
      if (std::abs(across) <= reach && (gap - across * surface.normals[partner]).norm() < voxel_)
        distances[i] = across;
    }
  });
  return distances;
}

DistanceSummary summarise_distances(std::span<const float> distances, double tolerance) {
  constexpr size_t kBins = 32;
  DistanceSummary summary;
  summary.histogram.resize(kBins);
  std::vector<float> sizes;
  for (const float distance : distances) {
    if (std::isnan(distance)) continue;
    sizes.push_back(std::abs(distance));
    summary.mean += distance;
    summary.within += std::abs(distance) <= tolerance ? 1 : 0;
    const double bin = (distance / (kRangeInTolerances * tolerance) + 1) * kBins / 2;
    summary.histogram[static_cast<size_t>(std::clamp<double>(bin, 0, kBins - 1))] += 1;
  }
  summary.compared = sizes.size();
  summary.without_partner = distances.size() - sizes.size();
  if (sizes.empty()) return summary;
  for (double* sum : {&summary.mean, &summary.within}) *sum /= static_cast<double>(sizes.size());
  for (double& count : summary.histogram) count /= static_cast<double>(sizes.size());
  summary.median_size = quantile(sizes, 0.5);
  return summary;
}

}  // namespace backsight
