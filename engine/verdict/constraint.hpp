#pragma once

#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

/// Below this hold, what resists a motion cannot be told from the rounded edges that thinning leaves.
inline constexpr double kLeastHold = 0.01;

/// The motion that the shared surface resists least. Places and directions are in the target's frame.
struct WeakMotion {
  /// The mean squared share of the motion that is across the surface: 0 if it is free, 1/3 at best.
  double hold = 0;
  /// A turn about `direction` through `centre`, or else a slide along it.
  bool is_turn = false;
  Eigen::Vector3d direction = Eigen::Vector3d::UnitX();
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
};

struct Constraint {
  /// Weakest first. Each is a step for `motion_about(centre)` that moves the shared points by one unit.
  std::array<Vector6d, 6> steps{};
  std::array<double, 6> holds{};
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  /// Sampled points that the scans share.
  size_t pairs = 0;

  WeakMotion weakest() const;
};

/// From the surface that two scans share, with the other scan's normal at each point.
Constraint constraint_of(SurfaceSpan shared, PointSpan partner_normals, bool keep_level = false,
                         bool is_flat = false);

/// With `keep_level`, tilts are not among the motions.
Constraint find_constraint(const LevelPair& levels, const Pose& target_from_source, size_t samples,
                           float tolerance, bool keep_level);

}  // namespace backsight
