#pragma once

#include "engine/network/adjustment/measured_links.hpp"
#include "engine/network/network_run.hpp"

namespace backsight {

/// Adjusts each group to its links and then on its control, and puts it into the world. Fills in the
/// outcome's groups, poses, accuracies, observations and residuals, and leaves the adjusted shape in the
/// assembly. A chain is only fitted to its control, and a job that is checked stays as it is.
void adjust_groups(const StationSet& stations, const NetworkRequest& request,
                   std::span<const MeasuredLink> links, Assembly& assembly, NetworkOutcome& outcome,
                   const Progress& progress);

}  // namespace backsight
