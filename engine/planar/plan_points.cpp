#include "engine/planar/plan_points.hpp"

#include "engine/geometry/voxel_grid.hpp"
#include "engine/prepare/planar.hpp"

namespace backsight {

Eigen::AlignedBox2f bounds_of(PlanSpan points) {
  Eigen::AlignedBox2f bounds;
  for (const PlanPoint& point : points) bounds.extend(point);
  return bounds;
}

PlanPoints plan_points(const PreparedScan& scan, const Level& level, float spacing) {
  constexpr float kUpright = 0.25F;
  const bool is_flat = lies_in_level_plane(scan.scan().points);
  const SurfaceSpan surface = level.surface();
  Points feet = is_flat ? scan.scan().points : Points();
  for (size_t i = 0; !is_flat && i < surface.size(); ++i) {
    if (std::abs(surface.normals[i].z()) < kUpright)
      feet.emplace_back(surface.points[i].x(), surface.points[i].y(), 0);
  }
  std::vector<float> counts;
  const Points centres = voxel_centroids(feet, spacing, &counts);
  PlanPoints plan;
  for (size_t i = 0; i < centres.size(); ++i) {
    // A wall stands several points high.
    if (is_flat || counts[i] >= 2) plan.emplace_back(centres[i].head<2>());
  }
  return plan;
}

Pose with_best_height(const LevelPair& levels, Pose target_from_source) {
  constexpr float kLevel = 0.9F;
  double& height = target_from_source.translation().z() = 0;
  const float voxel = levels.voxel();
  const SurfaceSpan target = levels.target.surface();
  const auto column_of = [&](const Point& point) {
    return std::pair(std::lround(point.x() / (2 * voxel)), std::lround(point.y() / (2 * voxel)));
  };
  std::multimap<std::pair<long, long>, uint32_t> columns;
  for (uint32_t i = 0; i < target.size(); ++i) {
    if (std::abs(target.normals[i].z()) > kLevel) columns.emplace(column_of(target.points[i]), i);
  }
  const SurfaceSpan source = levels.source.surface();
  const FastPose pose(target_from_source);
  std::vector<float> rises;
  for (size_t i = 0; i < source.size(); ++i) {
    if (std::abs(source.normals[i].z()) <= kLevel) continue;
    for (auto [each, end] = columns.equal_range(column_of(pose * source.points[i])); each != end; ++each) {
      if (!levels.has_signed_normals() || source.normals[i].z() * target.normals[each->second].z() > 0)
        rises.push_back(target.points[each->second].z() - source.points[i].z());
    }
  }
  height = levels.target.spread().centre.z() - levels.source.spread().centre.z();
  std::sort(rises.begin(), rises.end());
  for (size_t first = 0, last = 0, most = 0; last < rises.size(); ++last) {
    while (rises[last] - rises[first] > voxel / 3) ++first;
    if (last - first < most) continue;
    most = last - first;
    height = rises[(first + last) / 2];
  }
  return target_from_source;
}

}  // namespace backsight
