#pragma once

#include "engine/network/station_set.hpp"

namespace backsight {

/// In its scan's file coordinates. Below a set-up, the scanner is taken for level.
Eigen::Vector3d place_of(const ControlPoint::Pick& pick, const StationSet& stations);

/// Of the picks in the groups that are meant to meet the control. The outcome must have its poses.
std::vector<ControlResidual> control_residuals(const StationSet& stations,
                                               const std::vector<ControlPoint>& control,
                                               const NetworkOutcome& outcome);

struct CheckSummary {
  size_t points = 0;
  double rmse = 0;
  /// Along each axis, over the picks that were surveyed along it.
  Eigen::Vector3d mean_squares = Eigen::Vector3d::Zero();
  /// Park et al.'s measure: stations that have a check point, and those whose RMSE is under 0.1 m.
  size_t stations = 0;
  size_t successes = 0;
};

inline constexpr double kSuccessMetres = 0.1;

/// Over the check points. With `of_checks` false, over the control points that were not set aside.
CheckSummary summarise_checks(const std::vector<ControlPoint>& control,
                              std::span<const ControlResidual> residuals, double metres_per_unit,
                              bool of_checks = true);

}  // namespace backsight
