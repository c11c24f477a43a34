#include "engine/geometry/pose.hpp"

namespace backsight {

Pose make_pose(const Eigen::Matrix3d& rotation, const Eigen::Vector3d& translation) {
  Pose pose = Pose::Identity();
  pose.linear() = rotation;
  pose.translation() = translation;
  return pose;
}

Pose translation_by(const Eigen::Vector3d& offset) {
  return make_pose(Eigen::Matrix3d::Identity(), offset);
}

Pose turn_about_z(double radians) {
  return Pose(Eigen::AngleAxisd(radians, Eigen::Vector3d::UnitZ()));
}

Pose motion_about(const Eigen::Vector3d& centre, const Vector6d& step) {
  const double angle = step.head<3>().norm();
  const Eigen::Matrix3d rotation = angle > 0
                                       ? Eigen::AngleAxisd(angle, step.head<3>() / angle).toRotationMatrix()
                                       : Eigen::Matrix3d::Identity();
  return make_pose(rotation, centre - rotation * centre + step.tail<3>());
}

Eigen::Matrix3d levelling(const Eigen::Vector3d& up) {
  const Eigen::Vector3d axis = up.cross(Eigen::Vector3d::UnitZ());
  const double sine = axis.norm();
  return Eigen::AngleAxisd(std::atan2(sine, up.z()),
                           sine > 1e-12 ? Eigen::Vector3d(axis / sine) : Eigen::Vector3d::UnitX())
      .toRotationMatrix();
}

Pose without_tilt(const Pose& pose, const Eigen::Vector3d& pivot) {
  const Eigen::Matrix3d rotation = pose.linear();
  const Pose turn =
      turn_about_z(std::atan2(rotation(1, 0) - rotation(0, 1), rotation(0, 0) + rotation(1, 1)));
  return make_pose(turn.linear(), pose * pivot - turn * pivot);
}

double rotation_degrees(const Eigen::Matrix3d& rotation) {
  // The arc cosine of the trace alone would lose small angles.
  const Eigen::Matrix3d skew = rotation - rotation.transpose();
  return to_degrees(
      std::atan2(Eigen::Vector3d(skew(2, 1), skew(0, 2), skew(1, 0)).norm(), rotation.trace() - 1));
}

double summed_euler_degrees(const Eigen::Matrix3d& first, const Eigen::Matrix3d& second) {
  const auto angles = [](const Eigen::Matrix3d& r) {
    return Eigen::Vector3d(std::atan2(r(2, 1), r(2, 2)), std::atan2(-r(2, 0), std::hypot(r(2, 1), r(2, 2))),
                           std::atan2(r(1, 0), r(0, 0)));
  };
  const Eigen::Vector3d differences = angles(first) - angles(second);
  double sum = 0;
  for (const double difference : differences) sum += std::abs(std::remainder(to_degrees(difference), 360));
  return sum;
}

PoseError pose_error(const Pose& found, const Pose& truth, const Eigen::Vector3d& place) {
  return {rotation_degrees(found.linear().transpose() * truth.linear()),
          (found * place - truth * place).norm()};
}

double separation(const Pose& first, const Pose& second, const Spread& cloud) {
  const Eigen::Matrix3d difference = first.linear() - second.linear();
  const double turning = (difference * cloud.covariance).cwiseProduct(difference).sum();
  return std::sqrt((first * cloud.centre - second * cloud.centre).squaredNorm() + std::max(0.0, turning));
}

Points moved(const Pose& pose, PointSpan points) {
  Points result;
  result.reserve(points.size());
  for (const Point& point : points) result.emplace_back((pose * point.cast<double>()).cast<float>());
  return result;
}

}  // namespace backsight
