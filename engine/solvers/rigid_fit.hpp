#pragma once

#include "engine/geometry/pose.hpp"

namespace backsight {

/// The rotation nearest to a matrix, never a reflection. For the sum of target * source^T it is Kabsch's.
Eigen::Matrix3d nearest_rotation(const Eigen::Matrix3d& matrix);

/// The `target_from_source` of least weighted squared distance between paired points. No weights means equal
/// ones.
Pose fit_rigid(PointSpan source, PointSpan target, std::span<const float> weights = {});

}  // namespace backsight
