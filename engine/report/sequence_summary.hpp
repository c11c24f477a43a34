#pragma once

#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"
#include "engine/report/result_summary.hpp"

namespace backsight {

/// Aligned if every step is, and failed if none is.
Verdict verdict_of(const Trajectory& trajectory);

/// A run's figures with their units, as the window and the terminal show them.
std::vector<SummaryRow> summarise_sequence(const Sequence& sequence, const Trajectory& trajectory);

/// What was lost in the recording, and the frames that could not be read.
std::vector<std::string> problems_of(const Sequence& sequence, const Trajectory& trajectory);

}  // namespace backsight
