#pragma once

#include "engine/geometry/pose.hpp"

namespace backsight {

// A twist is a steady screw motion: a rotation vector, then a velocity in the moving frame.

Pose pose_after(const Vector6d& twist);
Vector6d twist_to(const Pose& pose);

/// Points of one sweep, each with its time from 0 to 1; or with no times, if they are of one instant.
struct TimedPoints {
  Points points;
  std::vector<float> times;

  /// Where the sensor would have seen them in the middle of a sweep during which it moved by `twist`.
  Points deskewed(const Vector6d& twist) const;
};

}  // namespace backsight
