#pragma once

#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"
#include "engine/project/json.hpp"

namespace backsight {

/// A finished run for programs.
Json sequence_answer(const Sequence& sequence, const Trajectory& trajectory);

}  // namespace backsight
