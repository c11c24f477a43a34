#pragma once

#include <numbers>

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// A rigid motion. Variables name both frames, destination first: `target_from_source`.
using Pose = Eigen::Isometry3d;

/// A small motion: a rotation vector, then a translation.
using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

constexpr double to_radians(double degrees) {
  return degrees * std::numbers::pi / 180;
}
constexpr double to_degrees(double radians) {
  return radians * 180 / std::numbers::pi;
}

Pose make_pose(const Eigen::Matrix3d& rotation, const Eigen::Vector3d& translation);
Pose translation_by(const Eigen::Vector3d& offset);
Pose turn_about_z(double radians);

/// The motion that turns about `centre` by the head of `step`, then shifts by its tail.
Pose motion_about(const Eigen::Vector3d& centre, const Vector6d& step);

/// The shortest rotation that takes `up` onto the z axis.
Eigen::Matrix3d levelling(const Eigen::Vector3d& up);

/// The same heading, with the tilt removed by turning about `pivot` (in the pose's source frame).
Pose without_tilt(const Pose& pose, const Eigen::Vector3d& pivot);

double rotation_degrees(const Eigen::Matrix3d& rotation);

/// The sum of the absolute differences in roll, pitch and yaw, for R = Rz Ry Rx.
double summed_euler_degrees(const Eigen::Matrix3d& first, const Eigen::Matrix3d& second);

struct PoseError {
  double degrees = 0;
  double distance = 0;
};

/// The distance is taken at `place`, in the poses' source frame.
PoseError pose_error(const Pose& found, const Pose& truth,
                     const Eigen::Vector3d& place = Eigen::Vector3d::Zero());

/// Root mean square distance between where two poses put a cloud.
double separation(const Pose& first, const Pose& second, const Spread& cloud);

Points moved(const Pose& pose, PointSpan points);

/// A pose in single precision, for inner loops over local coordinates.
struct FastPose {
  explicit FastPose(const Pose& pose)
      : rotation(pose.linear().cast<float>()), translation(pose.translation().cast<float>()) {}

  Point turn(const Point& direction) const { return rotation * direction; }
  Point operator*(const Point& point) const { return rotation * point + translation; }

  Eigen::Matrix3f rotation;
  Point translation;
};

}  // namespace backsight
