#pragma once

#include "engine/project/project.hpp"

namespace backsight {

/// A level slice and an upright one through a link's overlap, and a close view of the first, with its two
/// scans as the solution has them. Empty unless both are loaded and in one group.
std::string slices_svg(const Project& project, const ProjectResult& link);

}  // namespace backsight
