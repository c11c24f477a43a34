#pragma once

#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"

namespace backsight {

struct TrajectoryError {
  /// Medians over the steps from frame to frame.
  PoseError step;
  /// Steps that are off by over 5 degrees or 0.3 m, and those of them that were called aligned.
  size_t wrong_steps = 0;
  size_t wrong_aligned_steps = 0;
  /// The mean error at the end of every stretch of 100 m, as a share of that; absent for a shorter path.
  std::optional<double> drift;
  /// Of the positions, after the rigid motion that fits them best to the reference.
  double absolute_rmse = 0;
  /// Of the steps.
  PoseError relative_rmse;
  /// Of the last frame, as seen from the first; and the reference's way there.
  double end_distance = 0;
  double path = 0;
};

/// Absent if the sequence has no reference.
std::optional<TrajectoryError> trajectory_error(const Trajectory& trajectory, const Sequence& sequence);

}  // namespace backsight
