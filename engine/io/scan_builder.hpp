#pragma once

#include "engine/geometry/scan.hpp"
#include "engine/io/voxel_sieve.hpp"

namespace backsight {

/// Gathers streamed points into a scan of bounded size. Invalid points are left out, and so are points at
/// exactly 0, 0, 0, which scanners write where there was no return.
class ScanBuilder {
 public:
  static constexpr size_t kWorkingPoints = 4'000'000;

  explicit ScanBuilder(size_t most_points = kWorkingPoints) : most_points_(most_points) {}

  void add(std::span<const Eigen::Vector3d> positions);
  /// Sets the origin, the points and their count in the file.
  Scan finish() &&;

 private:
  void choose_origin(std::span<const Eigen::Vector3d> positions);
  void coarsen();

  size_t most_points_;
  Scan scan_;
  Points arrived_;
  /// Zero while all points fit; after that one point is kept in each voxel.
  float voxel_ = 0;
  std::optional<VoxelSieve> sieve_;
};

}  // namespace backsight
