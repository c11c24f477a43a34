#pragma once

#include "engine/method/method.hpp"
#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"

namespace backsight {

/// The places where a tracked path comes back to itself, as `method` and its verdict confirm them.
std::vector<Closure> find_closures(const Sequence& sequence, const Trajectory& trajectory,
                                   const PairMethod& method, const Progress& progress = {});

/// Moves the frames from where they were tracked to where their steps and the closures in use agree best.
void adjust_to_closures(const Sequence& sequence, Trajectory& trajectory);

}  // namespace backsight
