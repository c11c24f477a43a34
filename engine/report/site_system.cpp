#include "engine/report/site_system.hpp"

#include <fmt/format.h>

#include "engine/io/export/export_frame.hpp"
#include "engine/verdict/reason_codes.hpp"

namespace backsight {
namespace {

std::string system_of_files(const Project& project, size_t group) {
  const double unit = project.metres_per_unit.value_or(1);
  std::string without_heights;
  for (const ProjectScan& each : project.scans) {
    const StationOutcome* const station = each.loaded && !each.loaded->scan->reference_system.empty()
                                              ? project.outcome_of_station(each.id)
                                              : nullptr;
    if (station == nullptr || station->group != group) continue;
    const Scan& scan = *each.loaded->scan;
    if (!stays_in_system(station->world_from_scan, scan.origin, unit)) continue;
    if (keeps_its_heights(station->world_from_scan, scan.origin, unit)) return scan.reference_system;
    if (without_heights.empty()) without_heights = scan.reference_system;
  }
  return plan_of_system(without_heights);
}

}  // namespace

bool lies_in_project_system(const Project& project, size_t group) {
  constexpr double kBeyondAnyScanner = 1e4;
  if (!project.system || !project.solution) return false;
  const NetworkOutcome& outcome = project.solution->outcome;
  const auto first = std::ranges::find(outcome.stations, group, &StationOutcome::group);
  if (first == outcome.stations.end() || has_code(outcome.objections, reason_code::kWrongSystem))
    return false;
  return outcome.groups[group].is_on_control ||
         (first->position.norm() * project.metres_per_unit.value_or(1) > kBeyondAnyScanner &&
          system_of_files(project, group).empty());
}

bool is_off_datum(const NetworkOutcome& outcome) {
  return has_code(outcome.objections, reason_code::kBallparkDatum) ||
         has_code(outcome.objections, reason_code::kUnconvertedHeights);
}

ReferenceSystem system_reached(const Project& project) {
  ReferenceSystem system = *project.system;
  if (!project.solution || !has_code(project.solution->outcome.objections, reason_code::kUnconvertedHeights))
    return system;
  if (const std::optional<SystemFacts> plan = facts_of(plan_of_system(system.definition))) {
    system.definition = plan->system.definition;
    system.name = plan->system.name;
  }
  return system;
}

std::string system_of_group(const Project& project, size_t group) {
  return lies_in_project_system(project, group) ? system_reached(project).definition
                                                : system_of_files(project, group);
}

Eigen::Vector3d control_units(const Project& project) {
  if (!project.system) return Eigen::Vector3d::Ones();
  return project.system->units() / project.metres_per_unit.value_or(1);
}

Eigen::Vector3d shown_units(const Project& project, size_t group) {
  return lies_in_project_system(project, group) ? control_units(project) : Eigen::Vector3d::Ones();
}

std::string system_text(const Project& project) {
  if (!lies_in_project_system(project, 0)) {
    if (const std::string own = system_of_files(project, 0); !own.empty())
      return system_label(own) + ", the files' own";
    return project.system ? fmt::format("none; nothing has put the stations into {}", project.system->name)
                          : "";
  }
  const ReferenceSystem system = system_reached(project);
  std::string text =
      system.name + (system.definition.starts_with("EPSG:") ? " (" + system.definition + ")" : "");
  if (const std::optional<double> scale = project.solution->outcome.groups.front().grid_scale)
    text += fmt::format("; a combined scale of {:.7f} ({:+.0f} ppm) and the earth's curvature are applied",
                        *scale, 1e6 * (*scale - 1));
  return text;
}

std::string control_steps_text(const Project& project) {
  return fmt::format("{}", fmt::join(project.control_conversion.steps, "; "));
}

}  // namespace backsight
