#pragma once

#include <Eigen/Geometry>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace backsight {

// Coordinate reference systems, through PROJ. It is loaded by the first call that needs it.

struct ReferenceSystem {
  /// "EPSG:25832", "EPSG:2263+6360", or WKT.
  std::string definition;
  std::string name{};
  /// Absent for degrees, and where the definition does not say.
  std::optional<double> metres_per_unit{};
  /// Absent unless it has a vertical system.
  std::optional<double> metres_per_height_unit{};
  /// A map projection, as against a local frame or degrees.
  bool is_grid = false;
  bool is_in_degrees = false;

  /// Metres along each axis.
  Eigen::Vector3d units() const {
    const double plan = metres_per_unit.value_or(1);
    return {plan, plan, metres_per_height_unit.value_or(plan)};
  }
  bool operator==(const ReferenceSystem&) const = default;
};

/// All that is known of a system, for files that have to name it.
struct SystemFacts {
  ReferenceSystem system;
  /// Version 1 where that can express it, as LAS asks.
  std::string wkt{};
  /// EPSG's; zero if there is none.
  int plan_code = 0;
  int height_code = 0;
  /// Longitude and latitude. Empty if unknown.
  Eigen::AlignedBox2d area{};
};

/// Of what a file states: WKT, or EPSG codes. Absent if PROJ does not know it.
std::optional<SystemFacts> facts_of(const std::string& definition);

/// Of what a user gives: also a bare EPSG number, a full name or a PROJ string. Throws a `UsageError` that
/// suggests some.
ReferenceSystem system_named(const std::string& text);

/// The name that a definition gives itself, or its code. It loads nothing.
std::string system_label(const std::string& definition);

/// Whether coordinates mean the same in both. One that says nothing of heights agrees with any that does.
bool are_same_system(const std::string& first, const std::string& second);

struct SystemEntry {
  std::string code;
  std::string name;
  std::string area;
};

/// EPSG's map grids that are in use, with and without heights.
std::vector<SystemEntry> system_catalogue();
/// Those whose code, name or area has all the words. Matches in the name come first.
std::vector<SystemEntry> find_systems(std::span<const SystemEntry> catalogue, const std::string& query,
                                      size_t most);

/// Converts eastings and northings, or longitudes and latitudes, in the systems' own units. Without `from`
/// they are degrees on the datum of `to`. Returns how accurate that is in metres, or nothing if it is
/// unknown. Places that cannot be converted become infinite.
std::optional<double> convert_places(const std::string& from, const std::string& to,
                                     std::span<Eigen::Vector2d> places);

}  // namespace backsight
