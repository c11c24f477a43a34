#pragma once

#include <Eigen/LU>

#include "engine/verdict/constraint.hpp"

namespace backsight {

/// A step for `motion_about(constraint.centre)`, less its parts along the motions that nothing holds.
inline Vector6d without_free_motions(Vector6d step, const Constraint& constraint) {
  if (constraint.holds[0] >= kLeastHold || constraint.holds[5] < kLeastHold) return step;
  Matrix6d motions;
  for (int i = 0; i < 6; ++i) motions.col(i) = constraint.steps[i];
  const Vector6d amounts = motions.inverse() * step;
  for (int i = 0; constraint.holds[i] < kLeastHold; ++i) step -= amounts[i] * constraint.steps[i];
  return step;
}

}  // namespace backsight
