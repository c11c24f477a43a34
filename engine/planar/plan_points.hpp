#pragma once

#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

using PlanPoint = Eigen::Vector2f;
using PlanPoints = std::vector<PlanPoint>;
using PlanSpan = std::span<const PlanPoint>;

Eigen::AlignedBox2f bounds_of(PlanSpan points);

/// A scan from above, about `spacing` apart: all of a planar scan, or the walls of a levelled one.
PlanPoints plan_points(const PreparedScan& scan, const Level& level, float spacing);

/// The same pose, at the height at which most floors, ceilings and table tops of the two scans meet.
Pose with_best_height(const LevelPair& levels, Pose target_from_source);

}  // namespace backsight
