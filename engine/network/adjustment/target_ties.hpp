#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

/// Follows each target through the stations that the `used` links join, and matches the targets of each group
/// to the control that is not picked. Returns the control with those picks, and after it the other targets as
/// tie points. Targets that were moved, and control that matches in several ways, go into `outcome`.
std::vector<ControlPoint> tie_by_targets(const StationSet& stations, const std::vector<Link>& links,
                                         const std::vector<size_t>& used, const Assembly& assembly,
                                         std::vector<ControlPoint> control, NetworkOutcome& outcome);

}  // namespace backsight
