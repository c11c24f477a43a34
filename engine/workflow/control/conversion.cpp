#include "engine/workflow/control/conversion.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"

namespace backsight {
namespace {

std::string accuracy_clause(const Transformation& used) {
  std::string text = used.accuracy ? "is good to " + length_text(*used.accuracy)
                                   : "is of unknown accuracy, which the site's does not include";
  if (!used.missing_grid.empty())
    text += fmt::format("; PROJ lacks the grid {} for a better one", used.missing_grid);
  return text;
}

class ControlConverter {
 public:
  ControlConverter(const std::filesystem::path& file, const ControlSystems& systems, ControlTable& table)
      : file_(file),
        own_(systems.own),
        from_(facts_of(systems.own.value_or(*systems.project).definition).value_or(SystemFacts())),
        to_(facts_of(systems.project->definition).value_or(SystemFacts{*systems.project})),
        table_(table),
        record_(table.conversion) {}

  /// Comes first, since a geoid is found by the places on the control's own datum.
  void convert_heights_of_points(const std::filesystem::path& geoid) {
    if (std::ranges::none_of(table_.points, &ControlPoint::has_height)) return;
    const bool is_elevation = table_.heights == HeightKind::kElevation;
    if (!geoid.empty() && !is_elevation) return apply_geoid(geoid);
    if (!geoid.empty())
      record_.steps.emplace_back("its heights are elevations already, so the geoid was not used");
    record_.has_ellipsoidal_heights |= own_ && from_.has_ellipsoidal_heights && !is_elevation;
    if (!to_.has_vertical_datum()) return;
    if (record_.has_ellipsoidal_heights)
      return change_vertical_datum(from_.plan, "heights above the ellipsoid");
    if (own_ && from_.has_vertical_datum() && from_.heights != to_.heights &&
        (from_.height_code == 0 || from_.height_code != to_.height_code))
      return change_vertical_datum(own_->definition, "heights in " + from_.heights);
    if (table_.is_in_degrees && !is_elevation && !(own_ && from_.has_vertical_datum()))
      record_.steps.push_back(fmt::format(
          "its heights were taken as {}; if they are above the ellipsoid, head them 'Ellipsoidal height'",
          to_.heights));
  }

  void convert_plan() {
    if (!table_.is_in_degrees && (!own_ || are_same_system(from_.plan, to_.plan))) return;
    std::vector<Eigen::Vector2d> places = places_in_own_units();
    const Transformation used = convert_places(own_ ? own_->definition : "", to_.system.definition, places);
    auto place = places.begin();
    for (ControlPoint& point : table_.points) {
      if (!point.has_plan) continue;
      if (!place->allFinite())
        throw InputError(file_, fmt::format("the point {} cannot be converted into {}", excerpt(point.name),
                                            to_.system.name));
      point.world.head<2>() = *place++ * to_.system.units().x();
    }
    std::string step =
        fmt::format("it was converted from {} into {}",
                    own_ ? own_->name : "longitude and latitude on the same datum", to_.system.name);
    if (used.accuracy != 0 && !used.is_ballpark && !places.empty())
      step += ", and the change of datum " + accuracy_clause(used);
    record_.steps.push_back(step);
    record_.plan_accuracy = used.accuracy.value_or(0);
    if (used.is_ballpark)
      record_.plan_fault = fmt::format(
          "PROJ has no transformation from the datum of {} to that of {}{} and took them as the same, which "
          "can be "
          "hundreds of metres off",
          own_->name, to_.system.name,
          used.missing_grid.empty() ? "," : fmt::format(" without the grid {},", used.missing_grid));
  }

 private:
  std::vector<Eigen::Vector2d> places_in_own_units() const {
    std::vector<Eigen::Vector2d> places;
    for (const ControlPoint& point : table_.points) {
      if (point.has_plan)
        places.emplace_back(point.world.head<2>() / (table_.is_in_degrees ? 1 : from_.system.units().x()));
    }
    return places;
  }

  /// Of the points that have a height: longitude, latitude and that. One without a place is taken to lie by
  /// the first that has one. Empty if none has.
  std::vector<Eigen::Vector3d> heights_in_place() const {
    std::vector<Eigen::Vector2d> degrees = places_in_own_units();
    if (own_ || !table_.is_in_degrees) convert_places(from_.system.definition, "", degrees);
    std::vector<Eigen::Vector3d> places;
    for (size_t next = 0; const ControlPoint& point : table_.points) {
      if (degrees.empty()) break;
      const Eigen::Vector2d& place = degrees[point.has_plan ? next++ : 0];
      if (point.has_height) places.emplace_back(place.x(), place.y(), point.world.z());
    }
    return places;
  }

  void take_heights(std::span<const Eigen::Vector3d> places) {
    for (size_t next = 0; ControlPoint & point : table_.points) {
      if (point.has_height) point.world.z() = places[next++].z();
    }
    record_.has_ellipsoidal_heights = false;
  }

  void apply_geoid(const std::filesystem::path& geoid) {
    // It says why a file cannot be read.
    const InputFile readable(geoid);
    std::vector<Eigen::Vector3d> places = heights_in_place();
    if (places.empty())
      throw InputError(file_, "a geoid needs a point with a position, and it has only heights");
    subtract_geoid(geoid, places);
    if (!std::ranges::all_of(places, [](const Eigen::Vector3d& place) { return place.allFinite(); }))
      throw InputError(geoid,
                       fmt::format("it is no geoid grid as GTX or GeoTIFF, or does not cover the control, "
                                   "which lies near longitude {:.3f} and latitude {:.3f}",
                                   places[0].x(), places[0].y()));
    take_heights(places);
    record_.steps.push_back(
        fmt::format("its heights above the ellipsoid were reduced by the geoid in {}, which {}",
                    geoid.filename().string(), accuracy_clause({})));
  }

  void change_vertical_datum(const std::string& from, const std::string& from_name) {
    std::vector<Eigen::Vector3d> places = heights_in_place();
    const Transformation used = convert_heights(from, to_.system.definition, places);
    if (used.name.empty()) {
      record_.height_fault = fmt::format(
          "its {} could not be converted into {}: {}{}", from_name, to_.heights,
          used.missing_grid.empty()
              ? "PROJ has no model for that at this place"
              : fmt::format("that takes the grid {}, which PROJ lacks", used.missing_grid),
          record_.has_ellipsoidal_heights ? "; import it again with the geoid's grid file, as with --geoid"
                                          : "");
      return;
    }
    take_heights(places);
    record_.height_accuracy = used.accuracy.value_or(0);
    if (used.accuracy != 0)
      record_.steps.push_back(fmt::format("its {} were converted into {}, which {}", from_name, to_.heights,
                                          accuracy_clause(used)));
  }

  const std::filesystem::path& file_;
  const std::optional<ReferenceSystem>& own_;
  const SystemFacts from_;
  const SystemFacts to_;
  ControlTable& table_;
  ControlConversion& record_;
};

}  // namespace

std::optional<ReferenceSystem> grid_of(const Project& project) {
  if (project.system) return project.system;
  for (const ProjectScan& scan : project.scans) {
    const std::optional<SystemFacts> facts =
        scan.loaded ? facts_of(scan.loaded->scan->reference_system) : std::nullopt;
    if (facts && facts->system.is_grid) return facts->system;
  }
  return std::nullopt;
}

void convert_control(const std::filesystem::path& file, const ControlSystems& systems,
                     const std::filesystem::path& geoid, ControlTable& table) {
  table.conversion.has_ellipsoidal_heights = table.heights == HeightKind::kEllipsoidal;
  if (!geoid.empty() && !(systems.project && systems.project->is_grid))
    throw InputError(file,
                     "a geoid needs to know where on earth the control lies; first give the project a grid "
                     "for its reference system, as with --crs");
  if (!systems.project || !table.has_coordinates) return;
  ControlConverter converter(file, systems, table);
  converter.convert_heights_of_points(geoid);
  converter.convert_plan();
}

}  // namespace backsight
