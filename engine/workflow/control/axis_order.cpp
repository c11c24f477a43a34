#include "engine/workflow/control/axis_order.hpp"

#include <fmt/format.h>

#include <Eigen/Eigenvalues>

#include "engine/workflow/survey_import.hpp"

namespace backsight {
namespace {

/// Whether the place, in metres or degrees, belongs the other way round; absent if the area does not tell.
std::optional<bool> is_swapped_by_area(const ReferenceSystem& grid, const ReferenceSystem& system,
                                       const Eigen::Vector2d& place) {
  constexpr double kClearlyFartherDegrees = 2;
  if (!grid.is_grid) return std::nullopt;
  const double as_read = degrees_outside(grid, system, place / system.units().x());
  const double swapped = degrees_outside(grid, system, place.reverse() / system.units().x());
  if (std::min(as_read, swapped) < kDegreesBeyondArea && std::abs(as_read - swapped) > kClearlyFartherDegrees)
    return swapped < as_read;
  return std::nullopt;
}

bool is_x_north_in(const std::optional<ReferenceSystem>& system) {
  return system && facts_of(system->definition).value_or(SystemFacts()).is_x_north;
}

/// Six digits and then seven, as in UTM and most grids like it.
bool looks_like_utm(const Eigen::Vector2d& place) {
  return place.x() >= 1e5 && place.x() < 1e6 && place.y() >= 1e6 && place.y() <= 1e7;
}

}  // namespace

bool lie_along_line(std::span<const Eigen::Vector2d> places, double tolerance) {
  if (places.size() < 3) return true;
  const auto count = static_cast<double>(places.size());
  Eigen::Vector2d mean = Eigen::Vector2d::Zero();
  for (const Eigen::Vector2d& place : places) mean += place / count;
  Eigen::Matrix2d covariance = Eigen::Matrix2d::Zero();
  for (const Eigen::Vector2d& place : places)
    covariance += (place - mean) * (place - mean).transpose() / count;
  return Eigen::SelfAdjointEigenSolver<Eigen::Matrix2d>().computeDirect(covariance).eigenvalues()[0] <
         tolerance * tolerance;
}

bool is_order_sure(AxisOrder order, const std::optional<ReferenceSystem>& system,
                   const Eigen::Vector2d& place) {
  if (order == AxisOrder::kStated || (order == AxisOrder::kByLetters && !is_x_north_in(system))) return true;
  return system && system->is_grid ? is_swapped_by_area(*system, *system, place) == false
                                   : looks_like_utm(place);
}

void settle_order(const std::filesystem::path& file, const ControlSystems& systems, bool asks,
                  double tolerance, ControlTable& table) {
  AxisOrder& order = table.conversion.order;
  const std::optional<ReferenceSystem>& system = systems.own ? systems.own : systems.project;
  std::vector<Eigen::Vector2d> places;
  for (const ControlPoint& point : table.points) {
    if (point.has_plan) places.emplace_back(point.world.head<2>());
  }
  if (order == AxisOrder::kStated || places.empty()) return;
  if (order == AxisOrder::kByLetters && !is_x_north_in(system)) {
    // Only a system that is chosen later could still give the letters another meaning.
    if (systems.own) order = AxisOrder::kStated;
    return;
  }
  const bool has_letters = order == AxisOrder::kByLetters;
  std::optional<bool> is_swapped;
  if (system)
    is_swapped = is_swapped_by_area(table.is_in_degrees ? *systems.project : *system, *system, places[0]);
  const bool is_north = is_swapped == true;
  const std::string doubt =
      has_letters
          ? fmt::format("X is the northing in {}, but many programs write the easting there", system->name)
          : "nothing says whether the easting or the northing comes first";
  if (is_swapped) {
    order = AxisOrder::kStated;
    for (ControlPoint& point : table.points) {
      if (is_north) std::swap(point.world.x(), point.world.y());
    }
  } else if (asks) {
    throw UnclearOrder(file, doubt);
  } else if (places.size() > 1 && !table.is_in_degrees && lie_along_line(places, tolerance) &&
             !is_order_sure(order, system, places[0])) {
    throw UnclearOrder(file, doubt + ", and points along one line fit either way");
  }
  table.conversion.steps.push_back(
      (has_letters ? fmt::format("its X was read as the {}", is_north ? "northing" : "easting")
                   : fmt::format("it has no headings, and was read as point, {}, height",
                                 is_north ? "northing, easting" : "easting, northing")) +
      (is_swapped ? ", which puts it in the area of the reference system" : ""));
}

}  // namespace backsight
