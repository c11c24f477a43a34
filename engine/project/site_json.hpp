#pragma once

#include "engine/project/json.hpp"
#include "engine/project/project.hpp"

namespace backsight {

// What a project file holds of a station set. Reading throws `Json::exception` for another shape.

Json crops_to_json(const std::vector<Crop>& crops);

/// Adds a scan's hints, prior, lock and crops to its entry, and reads them from there.
void add_station_json(const ProjectScan& scan, Json& entry);
void read_station_json(const Json& entry, ProjectScan& scan);

/// The options, the control and the solution.
Json site_to_json(const Project& project);
void read_site_json(const Json& json, Project& project);

/// Whether every index of the solution points at something.
bool is_whole(const Solution& solution);

}  // namespace backsight
