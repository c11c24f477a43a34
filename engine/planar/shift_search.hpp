#pragma once

#include "engine/planar/plan_points.hpp"

namespace backsight {

struct ShiftLimits {
  /// How near a target point must be along each axis, for a source point to count.
  float tolerance = 1;
  size_t most_poses = 1;
  /// The source's `anchor` must land within this box.
  std::optional<Eigen::AlignedBox2f> window{};
  PlanPoint anchor = PlanPoint::Zero();
};

struct PlanPoses {
  /// `target_from_source`, best first, apart from each other, and none far worse than the best.
  std::vector<Pose> poses;
  /// Of the source's points, under the best pose.
  double matched_share = 0;
  /// False if the search was cut short while a better shift was still possible.
  bool is_optimal = true;
};

/// The shifts that bring most source points near a target point, by one branch and bound over all `turns`.
PlanPoses best_shifts(PlanSpan source, PlanSpan target, std::span<const double> turns,
                      const ShiftLimits& limits, const Progress& progress = {});

}  // namespace backsight
