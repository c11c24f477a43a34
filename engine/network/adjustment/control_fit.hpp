#pragma once

#include "engine/network/control.hpp"

namespace backsight {

/// A control point that is picked in a group.
struct ControlMark {
  const ControlPoint* point = nullptr;
  /// The mean of its picks, in a frame of the group that is about upright.
  Eigen::Vector3d picked = Eigen::Vector3d::Zero();
  /// In a Cartesian frame.
  Eigen::Vector3d surveyed = Eigen::Vector3d::Zero();
};

/// The rigid fit that an adjustment on control starts from.
struct ControlFit {
  Pose surveyed_from_picked = Pose::Identity();
  /// Whether the points leave the tilt as it was.
  bool is_level = true;
  bool seems_swapped = false;
  /// Points whose distances to the others are far off, and that were left out.
  std::vector<const ControlPoint*> gross{};
  /// Why there is no fit; else empty.
  std::string fault{};
};

/// By the marks that have an easting and a northing. `tolerance` is in the marks' unit.
ControlFit fit_control(std::vector<ControlMark> marks, bool keep_level, double tolerance,
                       double metres_per_unit);

/// The control's lengths in plan over the scans', less one, if that is significant and as large as a grid's.
/// `deviation` is that of a coordinate.
std::optional<double> grid_like_scale(std::span<const ControlMark> marks, const ControlFit& fit,
                                      double deviation);

}  // namespace backsight
