#pragma once

#include "engine/network/adjustment/group_net.hpp"
#include "engine/survey/analysis.hpp"

namespace backsight {

/// Lists a group's observations with their tests, and names its blunders. Stations that a suspect may have
/// misplaced get a doubt.
void report_observations(const StationSet& stations, std::span<const size_t> members, const GroupNet& group,
                         const NetAnalysis& analysis, Assembly& assembly, NetworkOutcome& outcome);

/// `covariance` is that of the scanner's motion, along the world's axes.
void set_accuracy(const StationSet& stations, size_t station, Matrix6d covariance,
                  const InstrumentFloor& floor, StationOutcome& outcome);

/// "A, B, C and 4 more".
std::string some_of(std::span<const std::string> names, size_t most = 8);

}  // namespace backsight
