#include "engine/precision/calibration.hpp"

#include "engine/precision/limits.hpp"

namespace backsight {
namespace {

/// How far a unit of each error moves a point along `normal`.
Eigen::Vector3d calibration_effects(const Point& ray, const Point& up, const Point& normal) {
  const Point sideways = up.cross(ray).normalized();
  return {normal.dot(ray.normalized()), normal.dot(sideways) * ray.norm(), normal.dot(ray.cross(sideways))};
}

}  // namespace

Matrix6d calibration_covariance(const PreparedPair& pair, const PreciseFit& fit, const InstrumentFloor& floor,
                                bool keep_level) {
  // The errors themselves are larger than what they leave in a typical pose.
  constexpr double kTimesFloor = 2;
  // A bias that is known is to lie just inside the bound, which is over two deviations wide.
  constexpr double kShareOfBias = 0.3;
  const Viewpoint& source = pair.source().viewpoint();
  const Viewpoint& target = pair.target().viewpoint();
  if (source.basis != Viewpoint::Basis::kKnown || target.basis != Viewpoint::Basis::kKnown)
    return Matrix6d::Zero();
  const FastPose pose(fit.target_from_source);
  MotionModel model(fit.contacts, keep_level, kSolveLimits.start_deviation * pair.fine().voxel());
  model.centre = fit.covariance.centre;

  const Eigen::Vector3d deviations =
      kTimesFloor * Eigen::Vector3d(floor.distance, floor.radians, floor.radians);
  ContactSystem motion;
  Eigen::Matrix<double, 6, 3> coupling = Eigen::Matrix<double, 6, 3>::Zero();
  Eigen::Matrix3d information = Eigen::Matrix3d::Identity();
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
  for (const SurfaceContact& contact : fit.contacts) {
    const double weight = contact_weight(contact.gap, contact.deviation, 0);
    const Vector6d jacobian = model.jacobian(contact);
    const Eigen::Vector3d row = deviations.cwiseProduct(
        calibration_effects(contact.place - pose * source.position, pose.turn(Point::UnitZ()),
                            contact.normal) -
        calibration_effects(contact.place - target.position, Point::UnitZ(), contact.normal));
    motion.add(jacobian, contact.gap, weight);
    coupling.noalias() += weight * jacobian * row.transpose();
    information.noalias() += weight * row * row.transpose();
    gradient += weight * contact.gap * row;
  }
  const Eigen::Matrix<double, 6, 3> sensitivity = model.inverse_of(motion.information).lazyProduct(coupling);
  const Eigen::Matrix3d unknown = (information - coupling.transpose().lazyProduct(sensitivity)).inverse();
  const Eigen::Vector3d errors = unknown * (gradient - sensitivity.transpose() * motion.gradient);
  const Eigen::Matrix3d spread = unknown + kShareOfBias * errors * errors.transpose();
  return sensitivity.lazyProduct(spread).eval().lazyProduct(sensitivity.transpose());
}

}  // namespace backsight
