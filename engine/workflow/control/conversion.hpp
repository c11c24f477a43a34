#pragma once

#include "engine/network/tables/control_file.hpp"
#include "engine/project/project.hpp"

namespace backsight {

/// The user's, else that of the first scan that names a grid.
std::optional<ReferenceSystem> grid_of(const Project& project);

struct ControlSystems {
  /// Absent if the control is in the project's, or in degrees on its datum.
  std::optional<ReferenceSystem> own;
  std::optional<ReferenceSystem> project;
};

/// Brings a table's points into the project's system, in plan and in height, and records how in its
/// `conversion`. They are in metres, or in degrees in plan, and end in metres. `geoid` may be empty.
void convert_control(const std::filesystem::path& file, const ControlSystems& systems,
                     const std::filesystem::path& geoid, ControlTable& table);

}  // namespace backsight
