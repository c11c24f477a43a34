#pragma once

#include <Eigen/Cholesky>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// The normal equations of a Gauss-Newton step for `motion_about`. An arm is a point less that centre.
struct PoseSystem {
  Matrix6d hessian = Matrix6d::Zero();
  Vector6d gradient = Vector6d::Zero();
  double cost = 0;

  /// A residual that is measured along one direction.
  void add(const Point& arm, const Point& direction, float residual, float weight) {
    Vector6d jacobian;
    jacobian << arm.cross(direction).cast<double>(), direction.cast<double>();
    hessian.noalias() += (weight * jacobian) * jacobian.transpose();
    gradient += weight * residual * jacobian;
  }

  void add(const Point& arm, const Point& residual, const Eigen::Matrix3f& information) {
    Eigen::Matrix<float, 3, 6> jacobian;
    jacobian << 0, arm.z(), -arm.y(), 1, 0, 0, -arm.z(), 0, arm.x(), 0, 1, 0, arm.y(), -arm.x(), 0, 0, 0, 1;
    const Eigen::Matrix<float, 6, 3> weighted = jacobian.transpose() * information;
    hessian += (weighted * jacobian).cast<double>();
    gradient += (weighted * residual).cast<double>();
  }

  PoseSystem& operator+=(const PoseSystem& other) {
    hessian += other.hessian;
    gradient += other.gradient;
    cost += other.cost;
    return *this;
  }

  /// Zero along what nothing holds.
  Vector6d step() const {
    Matrix6d damped = hessian;
    for (const int first : {0, 3})
      damped.diagonal().segment<3>(first).array() += 1e-6 * hessian.diagonal().segment<3>(first).sum();
    const Vector6d solution = -damped.ldlt().solve(gradient);
    return solution.allFinite() ? solution : Vector6d::Zero();
  }
};

}  // namespace backsight
