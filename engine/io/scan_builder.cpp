#include "engine/io/scan_builder.hpp"

#include "engine/core/statistics.hpp"
#include "engine/geometry/voxel_grid.hpp"

namespace backsight {
namespace {

bool is_measurement(const Eigen::Vector3d& position) {
  // Beyond this, squares overflow single precision; no survey comes near it.
  constexpr double kFarthest = 1e15;
  const double size = position.cwiseAbs().sum();
  return size > 0 && size < kFarthest;
}

}  // namespace

void ScanBuilder::choose_origin(std::span<const Eigen::Vector3d> positions) {
  // Within this distance a float resolves 0.03 mm of a metre, and the file's own origin serves.
  constexpr double kNear = 256;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (const Eigen::Vector3d& position : positions) {
      if (is_measurement(position)) values.push_back(position[axis]);
      if (values.size() > 255) break;
    }
    const double middle = values.empty() ? 0 : quantile(values, 0.5);
    scan_.origin[axis] = std::abs(middle) < kNear ? 0 : std::round(middle);
  }
}

void ScanBuilder::add(std::span<const Eigen::Vector3d> positions) {
  if (scan_.points.empty()) choose_origin(positions);
  for (const Eigen::Vector3d& position : positions) {
    if (!is_measurement(position)) {
      scan_.file_points += position.allFinite() ? 1 : 0;
      continue;
    }
    ++scan_.file_points;
    const Point point = (position - scan_.origin).cast<float>();
    if (voxel_ > 0 && !occupied_.try_emplace(cell_of(point, 1 / voxel_), true).second) continue;
    scan_.points.push_back(point);
    while (scan_.points.size() > most_points_) coarsen();
  }
}

void ScanBuilder::coarsen() {
  // Doubling keeps the voxels nested, so that the points kept so far stand for those dropped.
  voxel_ = voxel_ > 0 ? 2 * voxel_ : std::max(1e-9F, voxel_for_count(scan_.points, most_points_ / 3));
  occupied_.clear();
  std::erase_if(scan_.points, [&](const Point& point) {
    return !occupied_.try_emplace(cell_of(point, 1 / voxel_), true).second;
  });
}

Scan ScanBuilder::finish() && {
  return std::move(scan_);
}

}  // namespace backsight
