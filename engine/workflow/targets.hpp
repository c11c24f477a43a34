#pragma once

#include "engine/project/project.hpp"

namespace backsight {

/// Searches the project's stations that have not been searched yet.
std::map<Id, Targets> find_missing_targets(const Project& project, const Progress& progress);

/// Of one scan, at its file's full resolution.
Targets targets_of(const ScanPtr& scan, const Progress& progress = {});

}  // namespace backsight
