#pragma once

#include "engine/geometry/pose.hpp"

namespace backsight::kiss {

/// How far a point at `range` may be moved by the difference of two poses.
inline double displacement_between(const Pose& first, const Pose& second, double range) {
  const PoseError error = pose_error(first, second);
  return error.distance + 2 * range * std::sin(to_radians(error.degrees) / 2);
}

/// The root mean square of how far the prediction has been off. Lengths scale with the voxel, which is 1 m in
/// the paper.
class AdaptiveThreshold {
 public:
  explicit AdaptiveThreshold(double voxel) : voxel_(voxel), squares_(4 * voxel * voxel) {}

  double sigma() const { return std::sqrt(squares_ / count_); }

  void learn(const Pose& pose, const Pose& predicted) {
    const double off = displacement_between(pose, predicted, 100 * voxel_);
    if (off <= 0.1 * voxel_) return;
    squares_ += off * off;
    ++count_;
  }

 private:
  double voxel_;
  double squares_;
  double count_ = 1;
};

}  // namespace backsight::kiss
