#pragma once

#include "engine/odometry/scan_chain.hpp"

namespace backsight {

struct TrajectoryError {
  /// Medians over the steps from frame to frame.
  PoseError step;
  /// Steps that are off by over 5 degrees or 0.3 m, and those of them that were called aligned.
  size_t wrong_steps = 0;
  size_t wrong_aligned_steps = 0;
  /// The mean error at the end of every stretch of 100 m, as a share of that; absent for a shorter path.
  std::optional<double> drift;
};

/// Absent if the sequence has no reference.
std::optional<TrajectoryError> trajectory_error(const Trajectory& trajectory, const Sequence& sequence);

}  // namespace backsight
