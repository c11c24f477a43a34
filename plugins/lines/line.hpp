#pragma once

#include <optional>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"

namespace backsight::lines {

/// A straight stretch of edge.
struct Line {
  Eigen::Vector3d middle = Eigen::Vector3d::Zero();
  /// Of unit length, and never downwards.
  Eigen::Vector3d direction = Eigen::Vector3d::UnitZ();
  double half_length = 0;

  bool is_steep() const { return direction.z() > 0.9; }
  Eigen::Vector3d end(double side) const { return middle + side * half_length * direction; }
};

using Lines = std::vector<Line>;

inline Lines moved(const Pose& pose, Lines all) {
  for (Line& line : all) line = {pose * line.middle, pose.linear() * line.direction, line.half_length};
  return all;
}

}  // namespace backsight::lines
