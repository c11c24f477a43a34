#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

/// Puts each group into the world: by its locked stations, else by control, else by priors, else as its first
/// scan lies. Fills in the outcome's groups, poses and control residuals.
void fix_datum(const StationSet& stations, const Assembly& assembly, const std::vector<ControlPoint>& control,
               NetworkOutcome& outcome);

/// Park et al.'s measures, over the check points.
struct CheckSummary {
  size_t points = 0;
  double rmse = 0;
  /// Stations that have a check point, and those whose RMSE is under 0.1 m.
  size_t stations = 0;
  size_t successes = 0;
};

inline constexpr double kSuccessMetres = 0.1;

/// With `of_checks` false, the same over the control points.
CheckSummary summarise_checks(const std::vector<ControlPoint>& control,
                              std::span<const ControlResidual> residuals, double metres_per_unit,
                              bool of_checks = true);

}  // namespace backsight
