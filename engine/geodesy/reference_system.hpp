#pragma once

#include <Eigen/Geometry>
#include <filesystem>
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
  /// The name of its vertical system; empty if it says nothing of heights.
  std::string heights{};
  bool has_ellipsoidal_heights = false;
  /// The definition without the vertical system.
  std::string plan{};
  /// Whether the axis called X is the northing or southing, which Backsight has second.
  bool is_x_north = false;
  /// Whether its axes are left-handed in the order that GIS programs take, as southing and westing are.
  bool is_mirrored = false;

  bool has_vertical_datum() const { return !heights.empty() && !has_ellipsoidal_heights; }
};

/// Of what a file states: WKT, EPSG codes or a PROJ string. Absent if PROJ does not know it.
std::optional<SystemFacts> facts_of(const std::string& definition);

/// Of what a user gives: also a bare EPSG number, a full name or a PROJ string. Throws a `UsageError` that
/// suggests some.
ReferenceSystem system_named(const std::string& text);

/// The same projection and datums in other units: as EPSG codes if it has any, else as WKT.
std::optional<SystemFacts> system_in_units(const std::string& definition, double metres_per_unit,
                                           double metres_per_height_unit);

/// Throws a `UsageError` for a system that scans cannot lie in, and says what to use.
void check_holds_scans(const ReferenceSystem& system);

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

/// How PROJ has converted some coordinates.
struct Transformation {
  /// Empty if it has found no way.
  std::string name{};
  /// In metres, as EPSG states it. Absent if unknown.
  std::optional<double> accuracy{};
  /// Whether two datums were taken to be the same, for want of a transformation between them.
  bool is_ballpark = false;
  /// The grid file that a better way needs, and that is not installed.
  std::string missing_grid{};
};

/// Converts eastings and northings, or longitudes and latitudes, in the systems' own units. An empty system
/// stands for degrees from Greenwich on the other's datum. Places that cannot be converted become infinite.
Transformation convert_places(const std::string& from, const std::string& to,
                              std::span<Eigen::Vector2d> places);

/// Converts heights into the vertical system of `to`, from that of `from` or else from its ellipsoid. A
/// place is degrees from Greenwich on the datum of `from`, and metres. Without a way, all stay as they are.
Transformation convert_heights(const std::string& from, const std::string& to,
                               std::span<Eigen::Vector3d> places);

/// Subtracts the undulations in a GTX or GeoTIFF grid from the heights of such places. Heights become
/// infinite where it has none.
void subtract_geoid(const std::filesystem::path& grid, std::span<Eigen::Vector3d> places);

/// Grids are used some way beyond their listed areas, as for a country that spans two zones.
inline constexpr double kDegreesBeyondArea = 4;

/// How many degrees a place, in the units of its system, lies outside the area that `grid` was made for.
/// Zero if that is not known; infinite if the place is none on earth.
double degrees_outside(const ReferenceSystem& grid, const ReferenceSystem& system, Eigen::Vector2d place);

}  // namespace backsight
