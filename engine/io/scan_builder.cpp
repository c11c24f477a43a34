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

/// A point gets through the sieve partly by its own noise, which would shift the surfaces by a share of that
/// noise. So its successor is kept in its place: in a sweep that lies next to it, and has had no say in being
/// chosen.
template <class Keep>
void sift_fairly(VoxelSieve& sieve, float voxel, PointSpan points, const Keep& keep) {
  size_t unkept = 0;
  sieve.sift(points, [&](size_t i) {
    const bool has_neighbour =
        i + 1 < points.size() && (points[i + 1] - points[i]).squaredNorm() < 4 * voxel * voxel;
    const size_t chosen = has_neighbour ? i + 1 : i;
    if (chosen >= unkept) keep(points[chosen]);
    unkept = chosen + 1;
  });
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
  arrived_.resize(positions.size());
  const Eigen::Vector3d origin = scan_.origin;
  size_t count = 0;
  for (const Eigen::Vector3d& position : positions) {
    if (is_measurement(position)) {
      arrived_[count++] = (position - origin).cast<float>();
    } else if (position.allFinite()) {
      ++scan_.file_points;
    }
  }
  scan_.file_points += count;
  Points& kept = scan_.points;
  if (kept.size() + count > kept.capacity() && kept.size() > most_points_ / 16)
    kept.reserve(most_points_ + count);
  if (sieve_) {
    sift_fairly(*sieve_, voxel_, std::span(arrived_).first(count),
                [&](const Point& point) { kept.push_back(point); });
  } else {
    kept.insert(kept.end(), arrived_.begin(), arrived_.begin() + static_cast<std::ptrdiff_t>(count));
  }
  while (kept.size() > most_points_) coarsen();
}

void ScanBuilder::coarsen() {
  constexpr size_t kProbeVoxels = 4000;
  constexpr float kGrowth = 1.5F;
  Points& kept = scan_.points;
  if (!sieve_) {
    // A surface fills voxels by the square of their size; a cheap count at a coarse size gives the rest.
    const double finer = std::sqrt(2.0 * kProbeVoxels / static_cast<double>(most_points_));
    voxel_ =
        static_cast<float>(finer) * voxel_for_count(spread_sample(kept, 16 * kProbeVoxels), kProbeVoxels);
  }
  voxel_ = std::max(1e-9F, sieve_ ? kGrowth * voxel_ : voxel_);
  Points thinned;
  thinned.reserve(kept.capacity());
  sift_fairly(sieve_.emplace(voxel_), voxel_, kept, [&](const Point& point) { thinned.push_back(point); });
  kept = std::move(thinned);
}

Scan ScanBuilder::finish() && {
  scan_.points.shrink_to_fit();
  return std::move(scan_);
}

}  // namespace backsight
