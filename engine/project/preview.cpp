#include "engine/project/preview.hpp"

#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/normals.hpp"
#include "engine/geometry/voxel_grid.hpp"

namespace backsight {
namespace {

/// A ceiling is a large share of flat surface in the upper half, over a floor.
std::optional<float> height_under_ceiling(PointSpan points, const Eigen::AlignedBox3f& core) {
  const float voxel = voxel_for_count(points, 5000);
  if (!(voxel > 0)) return std::nullopt;
  const Points centres = voxel_centroids(points, voxel);
  const Normals normals = estimate_normals(centres, 2 * voxel);
  std::vector<float> overhead;
  size_t underfoot = 0;
  for (size_t i = 0; i < centres.size(); ++i) {
    if (std::abs(normals.directions[i].z()) < 0.95F) continue;
    if (centres[i].z() > core.center().z()) {
      overhead.push_back(centres[i].z());
    } else {
      ++underfoot;
    }
  }
  if (overhead.size() * 12 < centres.size() || underfoot * 25 < centres.size()) return std::nullopt;
  const float ceiling = quantile(overhead, 0.25);
  return ceiling - 0.15F * (ceiling - core.min().z());
}

}  // namespace

Preview make_preview(const Scan& scan) {
  constexpr size_t kMostPoints = 1'000'000;
  constexpr size_t kEvenPoints = 60'000;
  Preview preview;
  preview.origin = scan.origin;
  // An even layer first: by chance alone, the first points would crowd round the scanner.
  for (const size_t count : {kEvenPoints, kMostPoints - kEvenPoints}) {
    if (count == kEvenPoints && scan.points.size() < 3 * count) continue;
    const float voxel = scan.points.size() > count ? voxel_for_count(scan.points, count) : 0;
    Points layer = voxel > 0 ? first_in_each_voxel(scan.points, voxel) : scan.points;
    Random(1).shuffle(layer);
    preview.points.insert(preview.points.end(), layer.begin(), layer.end());
  }
  preview.points.resize(std::min(preview.points.size(), kMostPoints));
  preview.core = trimmed_bounds(preview.points, 0.005);
  for (const Point& point : preview.points) preview.extent.extend(point);
  preview.under_ceiling = height_under_ceiling(preview.points, preview.core);
  return preview;
}

}  // namespace backsight
