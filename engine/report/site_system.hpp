#pragma once

#include "engine/project/project.hpp"

namespace backsight {

// The reference system that a solved station set has ended in. This loads PROJ only to take the heights from
// a system.

/// Whether control, locks or priors have put the group into the system that the user has named.
bool lies_in_project_system(const Project& project, size_t group);

/// Whether the control could not be brought onto the project's datum, in plan or in height.
bool is_off_datum(const NetworkOutcome& outcome);

/// The project's system, which it must have, less a vertical datum that the control's heights are not on.
ReferenceSystem system_reached(const Project& project);

/// The project's system, or that of a scan that has stayed where its file has it, or none.
std::string system_of_group(const Project& project, size_t group);

/// The project's units in one of those that the group's coordinates are shown in, along each axis.
Eigen::Vector3d shown_units(const Project& project, size_t group);
/// The same for the control.
Eigen::Vector3d control_units(const Project& project);

/// The system of the main group, and the reductions that were applied. Empty if there is nothing to say.
std::string system_text(const Project& project);

/// How the control was read and converted. Empty if there is nothing to say.
std::string control_steps_text(const Project& project);

/// From the numbers in a scan's file into the world, in the project's unit and with a grid's scale.
inline Eigen::Affine3d world_from_numbers(const StationOutcome& station, const Scan& scan) {
  return station.placing() * Eigen::Scaling(scan.scale);
}

}  // namespace backsight
