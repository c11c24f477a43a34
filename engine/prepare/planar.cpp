#include "engine/prepare/planar.hpp"

#include <complex>
#include <numeric>

#include "engine/geometry/voxel_grid.hpp"

namespace backsight {

bool lies_in_level_plane(PointSpan points) {
  return !points.empty() &&
         std::ranges::all_of(points, [&](const Point& each) { return each.z() == points[0].z(); });
}

bool is_planar(PointSpan points) {
  // Doubling the voxel doubles the pairs within voxels on a curve, and makes them four times as many on a
  // surface.
  constexpr double kGrowthOnSurface = 2.9;
  if (points.size() < 3 || !lies_in_level_plane(points)) return false;
  const auto pairs_within = [&](float voxel) {
    std::vector<float> counts;
    voxel_centroids(points, voxel, &counts);
    return std::inner_product(counts.begin(), counts.end(), counts.begin(), 0.0);
  };
  // A noisy curve is a band, and looks like a curve only from farther off.
  return std::ranges::any_of(std::array{1000, 100}, [&](size_t count) {
    const float voxel = voxel_for_count(points, count);
    return voxel > 0 && pairs_within(2 * voxel) < kGrowthOnSurface * pairs_within(voxel);
  });
}

bool is_planar(const Level& level) {
  const PointSpan normals = level.surface().normals;
  const Eigen::Matrix3d& covariance = level.spread().covariance;
  return !normals.empty() && covariance(2, 2) <= 1e-9 * covariance.trace() && normals.front().z() == 0;
}

Points planar_normals(PointSpan points, float spacing) {
  constexpr size_t kMostNeighbours = 5;
  // Down a corridor the beams land far apart.
  constexpr float kFarthestNeighbour = 8;
  constexpr float kRoundest = 0.3F;
  const KdTree tree(points);
  Points normals(points.size(), Point::Zero());
  for (size_t i = 0; i < points.size(); ++i) {
    Points near;
    for (const uint32_t other : tree.nearest_several(points[i], kMostNeighbours)) {
      if ((points[other] - points[i]).norm() > (near.size() < 3 ? kFarthestNeighbour : 2) * spacing) break;
      near.emplace_back(points[other] - points[i]);
    }
    if (near.size() < 2) continue;
    const Eigen::Matrix3d scatter = spread_of(near).covariance;
    const std::complex<double> doubled(scatter(0, 0) - scatter(1, 1), 2 * scatter(0, 1));
    if (scatter.trace() - std::abs(doubled) > kRoundest * (scatter.trace() + std::abs(doubled))) continue;
    const auto along = static_cast<float>(std::arg(doubled) / 2);
    normals[i] = {-std::sin(along), std::cos(along), 0};
  }
  return normals;
}

Viewpoint planar_viewpoint(const Scan& scan) {
  constexpr int kBearings = 360;
  constexpr float kHiddenInOneView = 0.1F;
  Point eye = (scan.scanner.value_or(Eigen::Vector3d::Zero()) - scan.origin).cast<float>();
  eye.z() = scan.points.front().z();
  const auto bearing_of = [&](const Point& point) {
    const double turns = std::atan2(point.y() - eye.y(), point.x() - eye.x()) / (2 * std::numbers::pi);
    return std::lround((turns + 1) * kBearings) % kBearings;
  };
  std::vector<float> nearest(kBearings, std::numeric_limits<float>::infinity());
  for (const Point& point : scan.points)
    nearest[bearing_of(point)] = std::min(nearest[bearing_of(point)], (point - eye).norm());
  const auto count = std::count_if(scan.points.begin(), scan.points.end(), [&](const Point& point) {
    return (point - eye).norm() > 1.2F * nearest[bearing_of(point)];
  });
  const float hidden = static_cast<float>(count) / static_cast<float>(scan.points.size());
  if (scan.scanner || hidden < kHiddenInOneView) return {eye, Viewpoint::Basis::kKnown, hidden};
  return {spread_of(scan.points).centre.cast<float>(), Viewpoint::Basis::kNone, hidden};
}

}  // namespace backsight
