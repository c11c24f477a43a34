#pragma once

#include "engine/project/project.hpp"

namespace backsight {

/// Adds what the adjustment cannot see, since it is common to all the control: the errors of its conversion
/// go into the accuracy of the stations that rest on it, and its faults become objections.
void add_control_caveats(const Project& project, Solution& solution);

}  // namespace backsight
