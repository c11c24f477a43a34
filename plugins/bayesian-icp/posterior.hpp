#pragma once

#include "engine/geometry/pose.hpp"
#include "engine/method/explanation.hpp"

namespace backsight {

/// Samples of `target_from_source`, as their mean and their departures from it.
struct Posterior {
  /// There must be two samples at least.
  Posterior(std::span<const Pose> samples, const Eigen::Vector3d& source_centre);

  /// `target_origin` takes the centre to the file's coordinates.
  Explanation explain(const Eigen::Vector3d& target_origin) const;

  Pose mean;
  /// Where the mean puts the source's centre.
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  /// Each sample is `motion_about(centre, departure) * mean`.
  std::vector<Vector6d> departures;
  Matrix6d covariance = Matrix6d::Zero();
};

}  // namespace backsight
