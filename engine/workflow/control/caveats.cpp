#include "engine/workflow/control/caveats.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/verdict/reason_codes.hpp"
#include "engine/workflow/control/axis_order.hpp"

namespace backsight {
namespace {

/// The surveyed places of the control and check points that a group sees, in metres.
std::vector<Eigen::Vector2d> places_seen_by(const Solution& solution, size_t group, double metres_per_unit) {
  std::vector<Eigen::Vector2d> places;
  for (const ControlResidual& each : solution.outcome.residuals) {
    const ControlPoint& point = solution.control[each.point];
    if (point.has_plan && solution.outcome.stations[each.station].group == group)
      places.emplace_back(point.world.head<2>() * metres_per_unit);
  }
  return places;
}

void widen_accuracy(const ControlConversion& conversion, double metres_per_unit, StationOutcome& station) {
  // The radii at 95% of a normal distribution in two dimensions and in one.
  constexpr double kPlanBound = 2.448;
  constexpr double kHeightBound = 1.960;
  if (!station.accuracy) return;
  const double plan = conversion.plan_accuracy / metres_per_unit;
  const double height = conversion.height_accuracy / metres_per_unit;
  for (double* distance : {&station.accuracy->distance, &station.accuracy->distance_at_range})
    *distance = std::hypot(*distance, std::hypot(plan, height));
  const Eigen::Vector3d variances =
      Eigen::Vector3d(plan / kPlanBound, plan / kPlanBound, height / kHeightBound).cwiseAbs2();
  station.covariance.diagonal() += variances;
  if (station.pose_covariance) station.pose_covariance->diagonal().tail<3>() += variances;
}

void object_to_faults(const Project& project, NetworkOutcome& outcome) {
  const ControlConversion& conversion = project.control_conversion;
  if (!conversion.plan_fault.empty())
    outcome.object({reason_code::kBallparkDatum,
                    fmt::format("The control is not on the project's datum: {}.", conversion.plan_fault)});
  if (conversion.height_fault.empty() && !conversion.has_ellipsoidal_heights) return;
  const std::optional<SystemFacts> facts = facts_of(grid_of(project).value_or(ReferenceSystem()).definition);
  if (!facts || !facts->has_vertical_datum()) return;
  outcome.object(
      {reason_code::kUnconvertedHeights,
       fmt::format("The control is not in {}: {}.", facts->heights,
                   conversion.height_fault.empty() ? "its heights are above the ellipsoid; import it "
                                                     "again, now that the project has a vertical system"
                                                   : conversion.height_fault)});
}

}  // namespace

void add_control_caveats(const Project& project, Solution& solution) {
  const ControlConversion& conversion = project.control_conversion;
  if (conversion == ControlConversion()) return;
  NetworkOutcome& outcome = solution.outcome;
  const double unit = project.metres_per_unit.value_or(1);
  const double tolerance = solution.options.tolerance;
  bool is_used = false;
  bool may_be_mirrored = false;
  for (size_t group = 0; group < outcome.groups.size(); ++group) {
    const std::vector<Eigen::Vector2d> places = places_seen_by(solution, group, unit);
    if (!outcome.groups[group].is_on_control || places.empty()) continue;
    is_used = true;
    may_be_mirrored |=
        lie_along_line(places, tolerance) && !is_order_sure(conversion.order, grid_of(project), places[0]);
    // Stations that are locked, or kept where they were saved, bring it with them.
    const bool has_locks = group == 0 && std::ranges::any_of(solution.stations, [&](Id id) {
                             return project.scan(id)->locked.has_value();
                           });
    if (has_locks || outcome.groups[group].keeps_saved_frame) continue;
    for (StationOutcome& station : outcome.stations) {
      if (station.group == group) widen_accuracy(conversion, unit, station);
    }
  }
  if (!is_used) return;
  if (may_be_mirrored)
    outcome.object(
        {"control_order",
         "Nothing says which of the control's columns is the easting, and its picked points lie along one "
         "line, so they fit either way. Pick a point beside that line, or import the control again and say "
         "which comes first, as with --control-x."});
  object_to_faults(project, outcome);
  const double error = std::hypot(conversion.plan_accuracy, conversion.height_accuracy);
  if (error <= tolerance) return;
  const Reason coarse{
      "coarse_conversion",
      fmt::format("The control's conversion into the project's system is good only to {}. That moves "
                  "the site as a whole, and is included in its accuracy.",
                  length_text(error))};
  if (solution.options.is_tolerance_given) {
    outcome.object(coarse);
  } else {
    outcome.notes.push_back(coarse.text);
  }
}

}  // namespace backsight
