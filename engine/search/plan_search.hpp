#pragma once

#include "engine/search/plan_view.hpp"

namespace backsight {

/// The turns about up, in radians, under which the walls of two plans face the same ways; best first.
std::vector<double> likely_headings(const PlanView& source, const PlanView& target, size_t count);

/// For one heading, the shifts in plan at which walls of crossing directions meet; best first.
std::vector<Eigen::Vector2f> likely_shifts(const PlanView& source, const PlanView& target, double heading,
                                           float voxel, size_t count);

/// The pose `target_from_source` for a turn and a shift between the two plans.
Pose pose_between(const PlanView& source, const PlanView& target, double heading,
                  const Eigen::Vector3f& shift);

/// For one heading, the poses `target_from_source` at which walls of crossing directions meet. Each pair of
/// like-facing walls votes for a shift; floors and ceilings then give the height.
std::vector<Pose> likely_placements(const PlanView& source, const PlanView& target, double heading,
                                    float voxel, size_t count);

}  // namespace backsight
