#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/scan.hpp"

namespace backsight {

class FaceTree;
class PreparedScan;

/// How far places lie from one scan's surface, along its normal: positive on the side of its scanner. A mesh
/// is measured to its faces, and positive in front of them.
class SurfaceDistance {
 public:
  SurfaceDistance(ScanPtr scan, const Progress& progress);
  ~SurfaceDistance();

  /// Not a number where the scan has no surface within `reach` straight ahead or behind. `local_from_points`
  /// leads to the coordinates of the scan's `points`.
  std::vector<float> measure(PointSpan points, const Pose& local_from_points, float reach,
                             const Progress& progress) const;

 private:
  std::unique_ptr<PreparedScan> prepared_;
  float voxel_ = 0;
  std::unique_ptr<FaceTree> faces_;
};

/// Distances beyond this many tolerances are taken for another surface.
inline constexpr double kReachInTolerances = 25;
/// The colour bar and the histogram end at this many.
inline constexpr double kRangeInTolerances = 4;

struct DistanceSummary {
  size_t compared = 0;
  size_t without_partner = 0;
  /// Shares of those compared.
  double within = 0;
  double mean = 0;
  double median_size = 0;
  /// Equal bins across the range; the outer ones also hold what lies beyond.
  std::vector<double> histogram;
};

DistanceSummary summarise_distances(std::span<const float> distances, double tolerance);

}  // namespace backsight
