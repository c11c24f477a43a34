#include "engine/geometry/twist.hpp"

namespace backsight {
namespace {

/// Takes a twist's velocity to the shift that it makes.
Eigen::Matrix3d screw_matrix(const Eigen::Vector3d& turn) {
  const double angle = turn.norm();
  Eigen::Matrix3d cross;
  cross << 0, -turn.z(), turn.y(), turn.z(), 0, -turn.x(), -turn.y(), turn.x(), 0;
  const bool is_tiny = angle < 1e-4;
  const double first = is_tiny ? 0.5 : (1 - std::cos(angle)) / (angle * angle);
  const double second = is_tiny ? 1.0 / 6 : (angle - std::sin(angle)) / (angle * angle * angle);
  return Eigen::Matrix3d::Identity() + first * cross + second * cross * cross;
}

}  // namespace

Pose pose_after(const Vector6d& twist) {
  const Eigen::Vector3d turn = twist.head<3>();
  return make_pose(Eigen::AngleAxisd(turn.norm(), turn.normalized()).toRotationMatrix(),
                   screw_matrix(turn) * twist.tail<3>());
}

Vector6d twist_to(const Pose& pose) {
  const Eigen::AngleAxisd rotation(pose.linear());
  const Eigen::Vector3d turn = rotation.angle() * rotation.axis();
  return (Vector6d() << turn, screw_matrix(turn).inverse() * pose.translation()).finished();
}

Points TimedPoints::deskewed(const Vector6d& twist) const {
  constexpr int kInstants = 1024;
  if (times.empty() || twist.isZero(0)) return points;
  std::vector<FastPose> poses;
  poses.reserve(kInstants + 1);
  const Pose tick = pose_after(twist / kInstants);
  for (Pose pose = pose_after(-twist / 2); poses.size() <= kInstants; pose = pose * tick)
    poses.emplace_back(pose);
  Points result(points.size());
  for (size_t i = 0; i < points.size(); ++i)
    result[i] = poses[std::lround(std::clamp(times[i], 0.0F, 1.0F) * kInstants)] * points[i];
  return result;
}

}  // namespace backsight
