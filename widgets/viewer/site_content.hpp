#pragma once

#include "engine/project/project.hpp"
#include "widgets/viewer/view_content.hpp"

namespace backsight {

/// Every station in a colour of its own, where the plan has it.
ViewContent content_of_site(const Project& project);

/// Moves a view of a pair into the station set's world, so that the camera and a slice mean the same in both.
void place_in_site(const Project& project, ViewContent& content);

}  // namespace backsight
