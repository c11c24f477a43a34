#pragma once

#include "engine/network/adjustment/control_fit.hpp"
#include "engine/network/adjustment/datum.hpp"

namespace backsight {

/// Where a group's adjustment starts, and what of the control it can use.
struct GroupPlacing {
  SiteFrame frame{Eigen::Vector3d::Zero()};
  bool is_in_grid = false;
  /// For each member.
  std::vector<Pose> site_from_local{};
  /// The control that is picked in the group; empty if it cannot be used.
  std::vector<ControlMark> marks{};
  ControlFit fit{};
  /// Whether the control fixes its place and heading.
  bool holds_plan = false;
};

/// By its locked stations, else by its control, else by `datum`. What is wrong with the control or the
/// reference system goes into `outcome`.
GroupPlacing place_group(const StationSet& stations, const Assembly& assembly, size_t group,
                         const Datum& datum, std::span<const ControlPoint> control,
                         const std::optional<ReferenceSystem>& system, NetworkOutcome& outcome);

}  // namespace backsight
