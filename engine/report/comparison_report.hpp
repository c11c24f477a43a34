#pragma once

#include "engine/project/project.hpp"

namespace backsight {

/// The project's results as one HTML page that needs no other file: tables, sweep plots and a picture of each
/// run.
std::string comparison_html(const Project& project, const Progress& progress = {});

}  // namespace backsight
