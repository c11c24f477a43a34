#include "engine/workflow/survey_import.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/network/survey_tables.hpp"
#include "engine/workflow/control/axis_order.hpp"

namespace backsight {
namespace {

std::vector<StationNames> names_of(const Project& project) {
  std::vector<StationNames> names;
  names.reserve(project.scans.size());
  for (const ProjectScan& scan : project.scans) names.push_back({scan.name, scan.file});
  return names;
}

void scale_deviations(double factor, PlaceDeviations& deviations) {
  for (std::optional<double>* each : {&deviations.plan, &deviations.height}) {
    if (*each) **each *= factor;
  }
}

/// The metres in the table's numbers, along each axis.
Eigen::Vector3d units_of(const ControlTable& table, const ControlHints& hints,
                         const std::optional<ReferenceSystem>& system, double project_unit) {
  if (hints.metres_per_unit) return Eigen::Vector3d::Constant(*hints.metres_per_unit);
  const Eigen::Vector3d usual = system ? system->units() : Eigen::Vector3d::Constant(project_unit);
  const double plan = table.metres_per_unit.value_or(table.is_in_degrees ? 1 : usual.x());
  Eigen::Vector3d units(
      plan, plan,
      table.metres_per_height_unit.value_or(table.metres_per_unit || table.is_in_degrees ? plan : usual.z()));
  // "ft" stands for either foot, and the wrong one is metres off in a grid.
  for (int axis = 0; axis < 3; ++axis) {
    if (units[axis] == kFoot && usual[axis] == kUsSurveyFoot) units[axis] = kUsSurveyFoot;
  }
  return units;
}

/// The system that the table's coordinates are in, if the user or the file names one.
std::optional<ReferenceSystem> own_system(const ControlHints& hints, ControlTable& table) {
  std::optional<ReferenceSystem> own = hints.system;
  if (const std::optional<SystemFacts> facts = own ? std::nullopt : facts_of(table.system))
    own = facts->system;
  if (!table.has_coordinates) own.reset();
  if (own && own->is_in_degrees) table.is_in_degrees = true;
  if (own && !own->is_in_degrees && table.is_in_degrees) own.reset();
  return own;
}

}  // namespace

std::vector<std::string> import_priors(const std::filesystem::path& table, Project& project) {
  const PriorTable read = read_priors(table, names_of(project));
  for (size_t i = 0; i < project.scans.size(); ++i) {
    std::optional<StationPrior> prior = read.priors[i];
    if (prior && prior->world_from_scan) {
      prior->world_from_scan->linear() =
          Eigen::Quaterniond(prior->world_from_scan->linear()).normalized().toRotationMatrix();
    } else if (prior && project.system) {
      const Eigen::Vector3d scale = project.system->units() / project.metres_per_unit.value_or(1);
      prior->position.array() *= scale.array();
      scale_deviations(scale.x(), prior->deviations);
    }
    project.set_prior(project.scans[i].id, prior);
  }
  return read.warnings;
}

ImportedControl read_control_for(const Project& project, const std::filesystem::path& file,
                                 const ControlHints& hints) {
  ImportedControl imported{read_control(file, names_of(project), hints.columns)};
  ControlTable& table = imported.table;
  const std::optional<ReferenceSystem> own = own_system(hints, table);
  const std::optional<ReferenceSystem> grid = own || table.is_in_degrees ? grid_of(project) : project.system;
  if (table.is_in_degrees && (!grid || !grid->is_grid))
    throw InputError(file,
                     "its coordinates are degrees of longitude and latitude; first give the project a grid "
                     "for its reference system, as with --crs");

  const double project_unit = project.metres_per_unit.value_or(1);
  const Eigen::Vector3d units = units_of(table, hints, own ? own : grid, project_unit);
  for (ControlPoint& point : table.points)
    point.world.array() *= table.is_in_degrees ? Eigen::Array3d(1, 1, units.z()) : units.array().eval();
  if (own && !grid) check_holds_scans(*(imported.system = own));
  const ControlSystems systems{own, imported.system ? own : grid_of(project)};
  settle_order(file, systems, hints.columns.asks, project.network.tolerance, table);
  convert_control(file, systems, hints.geoid, table);
  for (const std::string& step : table.conversion.steps)
    table.warnings.push_back(file.string() + ": " + step);
  for (const std::string& fault : {table.conversion.plan_fault, table.conversion.height_fault}) {
    if (!fault.empty()) table.warnings.push_back(file.string() + ": " + fault);
  }
  if (!table.is_in_degrees && table.has_coordinates && units.x() != project_unit && !own && !grid)
    table.warnings.push_back(fmt::format("{}: its unit is the {}, and was converted to the project's, the {}",
                                         file.string(), unit_name(units.x()), unit_name(project_unit)));
  for (ControlPoint& point : table.points) {
    point.world /= project_unit;
    scale_deviations(units.x() / project_unit, point.deviations);
    for (ControlPoint::Pick& pick : point.picks) {
      const ProjectScan& scan = project.scans[pick.station];
      pick.station = static_cast<size_t>(scan.id);
      if (scan.loaded) pick.place.array() *= scan.loaded->scan->scale.array();
      if (pick.instrument_height) *pick.instrument_height *= units.z() / project_unit;
    }
  }
  for (Rise& rise : table.levelling) {
    rise.height *= units.z() / project_unit;
    if (rise.deviation) *rise.deviation *= units.x() / project_unit;
  }
  return imported;
}

void add_control(const ImportedControl& imported, Project& project) {
  const ControlTable& table = imported.table;
  if (imported.system) project.system = imported.system;
  if (table.has_coordinates) project.control_conversion = table.conversion;
  if (!table.levelling.empty()) project.levelling = table.levelling;
  std::vector<ControlPoint> kept =
      table.has_coordinates ? std::exchange(project.control, table.points) : table.points;
  for (ControlPoint& other : kept) {
    const auto point = std::ranges::find(project.control, other.name, &ControlPoint::name);
    if (point == project.control.end()) {
      if (other.is_tie()) project.control.push_back(std::move(other));
    } else if (!table.has_coordinates || point->picks.empty()) {
      // A corrected table must not cost the picks made so far.
      std::erase_if(point->picks, [&](const ControlPoint::Pick& pick) {
        return std::ranges::count(other.picks, pick.station, &ControlPoint::Pick::station) > 0;
      });
      std::ranges::copy(other.picks, std::back_inserter(point->picks));
      if (!table.has_coordinates) point->unknown_station = other.unknown_station;
    }
  }
  project.revise();
}

std::vector<std::string> import_control(const std::filesystem::path& file, Project& project,
                                        const ControlHints& hints) {
  const ImportedControl imported = read_control_for(project, file, hints);
  add_control(imported, project);
  return imported.table.warnings;
}

std::optional<ReferenceSystem> system_for_project(const std::string& text) {
  constexpr size_t kLongestWkt = 60'000;
  if (lower_case(text) == "none") return std::nullopt;
  std::string definition = text;
  if (std::error_code ignored; std::filesystem::is_regular_file(text, ignored)) {
    InputFile file(text);
    definition.clear();
    for (auto line = file.line(); line && definition.size() < kLongestWkt; line = file.line())
      definition += trimmed(*line);
    if (!facts_of(definition)) throw InputError(text, "it holds no reference system as WKT");
  }
  ReferenceSystem system = system_named(definition);
  check_holds_scans(system);
  return system;
}

}  // namespace backsight
