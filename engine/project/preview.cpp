#include "engine/project/preview.hpp"

#include <complex>

#include "engine/core/random.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/mesh.hpp"
#include "engine/geometry/normals.hpp"
#include "engine/geometry/voxel_grid.hpp"

namespace backsight {
namespace {

/// A ceiling is a large share of flat surface in the upper half, over a floor.
std::optional<float> height_under_ceiling(SurfaceSpan surface, const Eigen::AlignedBox3f& core) {
  std::vector<float> overhead;
  size_t underfoot = 0;
  for (size_t i = 0; i < surface.size(); ++i) {
    if (std::abs(surface.normals[i].z()) < 0.95F) continue;
    if (surface.points[i].z() > core.center().z()) {
      overhead.push_back(surface.points[i].z());
    } else {
      ++underfoot;
    }
  }
  if (overhead.size() * 12 < surface.size() || underfoot * 25 < surface.size()) return std::nullopt;
  const float ceiling = quantile(overhead, 0.25);
  return ceiling - 0.15F * (ceiling - core.min().z());
}

void trace_walls(SurfaceSpan surface, float voxel, Preview& preview) {
  std::complex<double> quarters = 0;
  Points feet;
  for (size_t i = 0; i < surface.size(); ++i) {
    const Point& normal = surface.normals[i];
    if (std::abs(normal.z()) > 0.2F || normal.isZero()) continue;
    quarters += std::polar(1.0, 4.0 * std::atan2(normal.y(), normal.x()));
    feet.emplace_back(surface.points[i].x(), surface.points[i].y(), preview.core.center().z());
  }
  preview.wall_heading = std::arg(quarters) / 4;
  preview.outline = spread_sample(first_in_each_voxel(feet, voxel / 3), 2000);
}

}  // namespace

Preview make_preview(const Scan& scan, size_t most_points) {
  Preview preview;
  preview.origin = scan.origin;
  if (scan.mesh && scan.mesh->triangles.size() <= kMostPreviewPoints) preview.faces = corners_of_faces(scan);
  Points all = spread_sample(scan.points, most_points);
  Random(1).shuffle(all);
  const PointSpan some = std::span(all).first(std::min<size_t>(all.size(), 400'000));
  const float voxel = voxel_for_count(some.first(std::min<size_t>(some.size(), 100'000)), 5000);
  // An even layer first: by chance alone, the first points would crowd round the scanner.
  if (all.size() > 60'000 && voxel > 0) preview.points = first_in_each_voxel(some, voxel / 3);
  Random(2).shuffle(preview.points);
  preview.points.insert(preview.points.end(), all.begin(), all.end());
  const PointSpan even = std::span(preview.points).first(std::min<size_t>(preview.points.size(), 80'000));
  preview.core = trimmed_bounds(even, 0.005);
  for (const Point& point : scan.points) preview.extent.extend(point);
  if (!(voxel > 0)) return preview;
  const Points centres = voxel_centroids(even, voxel);
  const Normals normals = estimate_normals(centres, 2 * voxel);
  preview.under_ceiling = height_under_ceiling({centres, normals.directions}, preview.core);
  trace_walls({centres, normals.directions}, voxel, preview);
  return preview;
}

}  // namespace backsight
