#pragma once

#include "engine/precision/contacts.hpp"

namespace backsight {

/// The motions that a solve may use, for `motion_about(centre)`, and what holds them where the contacts do
/// not.
struct MotionModel {
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  /// Of the overlap, as a root mean square: the lever that makes turns comparable with shifts.
  double radius = 1;
  bool keep_level = false;
  double start_variance;
  /// The information of the start. It is very large along the motions that the contacts leave free, to keep
  /// those still.
  Matrix6d prior = Matrix6d::Zero();
  /// The covariance that the start has along those.
  Matrix6d left_free = Matrix6d::Zero();

  MotionModel(std::span<const SurfaceContact> contacts, bool keeps_level, double start_deviation);

  Vector6d jacobian(const SurfaceContact& contact) const {
    const Point turn = (contact.place - centre.cast<float>()).cross(contact.normal);
    return (Vector6d() << turn.cast<double>(), contact.normal.cast<double>()).finished();
  }
  /// About how far a step moves the overlap.
  double size_of(const Vector6d& step) const {
    return std::hypot(radius * step.head<3>().norm(), step.tail<3>().norm());
  }
  Matrix6d start_covariance() const;
  /// The covariance that `information` and the prior give. Zero for tilts that are kept.
  Matrix6d inverse_of(const Matrix6d& information) const;
};

/// The normal equations of some contacts.
struct ContactSystem {
  Matrix6d information = Matrix6d::Zero();
  Vector6d gradient = Vector6d::Zero();

  void add(const Vector6d& jacobian, double gap, double weight) {
    information.noalias() += (weight * jacobian) * jacobian.transpose();
    gradient += weight * gap * jacobian;
  }
};

/// Tukey's weight over the variance, where the pose itself may be off by `slack`.
double contact_weight(double gap, double deviation, double slack);

/// The rated quantile of the gaps after `step`, over what noise alone would give. About one for scans that
/// fit to their noise.
double misfit_of(std::span<const SurfaceContact> contacts, const MotionModel& model,
                 const Vector6d& step = Vector6d::Zero());

/// The step that closes the gaps, by reweighting; the contacts stay as they are. `travelled` is the step from
/// the start so far.
Vector6d robust_step(std::span<const SurfaceContact> contacts, const MotionModel& model, double slack,
                     const Vector6d& travelled, Vector6d step = Vector6d::Zero());

}  // namespace backsight
