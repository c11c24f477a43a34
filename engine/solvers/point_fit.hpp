#pragma once

#include <optional>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// The least-squares fit of a few paired points: control, or picks in two scans. It never mirrors.
struct PointFit {
  Pose motion = Pose::Identity();
  /// Each moved point less its partner.
  std::vector<Eigen::Vector3d> residuals;
  double rmse = 0;
  /// Whether it turns about z only: as asked, or because the points lie along a line.
  bool is_level = false;
};

/// Absent unless the points fix a heading, which takes two that are apart in plan.
std::optional<PointFit> fit_points(std::span<const Eigen::Vector3d> from, std::span<const Eigen::Vector3d> to,
                                   bool keep_level);

}  // namespace backsight
