#pragma once

#include "engine/io/export/export.hpp"
#include "engine/panorama/moving.hpp"
#include "engine/project/project.hpp"

namespace backsight {

/// By scan.
using MovingByStation = std::map<Id, std::shared_ptr<const MovingParts>>;

/// Of a solved set. Only aligned stations are cleaned, and only those are asked.
MovingByStation find_moving(const Project& project, const Progress& progress);

/// Makes the requests of `site_exports` leave those points out, or with `keeps_them` all others.
void leave_out_moving(const Project& project, const MovingByStation& moving, bool keeps_them,
                      std::vector<ExportRequest>& requests);

uint64_t count_of_moving(const MovingByStation& moving);
/// How many points would go, as a sentence.
std::string moving_text(const Project& project, const MovingByStation& moving);

}  // namespace backsight
