#pragma once

#include <memory>

#include "engine/geodesy/reference_system.hpp"

namespace backsight {

/// Between a grid with heights, and east, north and up at one place of it. All is in metres.
class Topocentre {
 public:
  virtual ~Topocentre() = default;
  virtual Eigen::Vector3d from_grid(const Eigen::Vector3d& place) const = 0;
  virtual Eigen::Vector3d to_grid(const Eigen::Vector3d& place) const = 0;
};

/// What Backsight asks of PROJ. Any thread may call it.
class ProjLibrary {
 public:
  virtual ~ProjLibrary() = default;
  virtual std::optional<SystemFacts> facts_of(const std::string& definition) const = 0;
  virtual bool are_same(const std::string& first, const std::string& second) const = 0;
  virtual std::vector<SystemEntry> catalogue() const = 0;
  /// Empty if it cannot be made.
  virtual std::string wkt_in_units(const std::string& definition, double metres_per_unit,
                                   double metres_per_height_unit) const = 0;
  virtual Transformation convert(const std::string& from, const std::string& to,
                                 std::span<Eigen::Vector2d> places) const = 0;
  virtual Transformation convert_heights(const std::string& from, const std::string& to,
                                         std::span<Eigen::Vector3d> places) const = 0;
  virtual void subtract_geoid(const std::filesystem::path& grid, std::span<Eigen::Vector3d> places) const = 0;
  /// For one thread at a time. Null if the grid does not reach `origin`.
  virtual std::unique_ptr<Topocentre> topocentre(const std::string& grid,
                                                 const Eigen::Vector3d& origin) const = 0;
};

/// It lives in a module of its own, since PROJ and its database would slow every start of the program.
extern "C" const ProjLibrary* backsight_proj_library();

const ProjLibrary& proj_library();

}  // namespace backsight
