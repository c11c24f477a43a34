#pragma once

#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

/// Distances from the source's overlapping points to the target's surface, along its normal.
struct Residuals {
  double rmse = 0;
  double median = 0;
  double p90 = 0;
  double p99 = 0;
  /// Shares of equal bins from zero to `histogram_end`; the last bin also holds what lies beyond.
  std::vector<double> histogram;
  double histogram_end = 0;
};

/// One standard deviation, along and about the target's axes, at the centre of the overlap.
struct Precision {
  Eigen::Vector3d shift = Eigen::Vector3d::Zero();
  Eigen::Vector3d degrees = Eigen::Vector3d::Zero();
};

/// Of a `motion_about(centre)`, in the target's frame.
struct PoseCovariance {
  Matrix6d matrix = Matrix6d::Zero();
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
};

/// Bounds that the true pose keeps 19 times in 20.
struct Accuracy {
  /// At the source's scanner, or at its centre if it has none.
  double distance = 0;
  double degrees = 0;
  bool is_at_scanner = false;
  /// For points `range` from there, which takes in nine tenths of the source.
  double distance_at_range = 0;
  double range = 0;
};

struct Fit {
  /// The share of the source's surface that has target points within `match_distance`.
  double overlap = 0;
  double match_distance = 0;
  /// Absent, never zero, when nothing overlaps.
  std::optional<Residuals> residuals;
  /// Absent when a direction is free.
  std::optional<Precision> precision;
};

Fit measure_fit(const LevelPair& levels, const Pose& target_from_source, bool keep_level);

}  // namespace backsight
