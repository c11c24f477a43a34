#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

/// Gives each station its verdict and reasons, once the outcome has its poses, links, loops and residuals.
void judge_stations(const StationSet& stations, const PairLooks& looks, const std::vector<Link>& links,
                    const Assembly& assembly, const std::vector<ControlPoint>& control,
                    NetworkOutcome& outcome, const Progress& progress);

}  // namespace backsight
