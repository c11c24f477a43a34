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

std::optional<CalibrationEffect> calibration_effect(const PreparedPair& pair, const PreciseFit& fit,
                                                    bool keep_level) {
  const Viewpoint& source = pair.source().viewpoint();
  const Viewpoint& target = pair.target().viewpoint();
  if (source.basis != Viewpoint::Basis::kKnown || target.basis != Viewpoint::Basis::kKnown)
    return std::nullopt;
  const FastPose pose(fit.target_from_source);
  MotionModel model(fit.contacts, keep_level, kSolveLimits.start_deviation * pair.fine().voxel());
  model.centre = fit.covariance.centre;

  ContactSystem motion;
  Eigen::Matrix<double, 6, 3> coupling = Eigen::Matrix<double, 6, 3>::Zero();
  CalibrationEffect effect;
  for (const SurfaceContact& contact : fit.contacts) {
    const double weight = contact_weight(contact.gap, contact.deviation, 0);
    const Vector6d jacobian = model.jacobian(contact);
    const Eigen::Vector3d row =
        calibration_effects(contact.place - pose * source.position, pose.turn(Point::UnitZ()),
                            contact.normal) -
        calibration_effects(contact.place - target.position, Point::UnitZ(), contact.normal);
    motion.add(jacobian, contact.gap, weight);
    coupling.noalias() += weight * jacobian * row.transpose();
    effect.information.noalias() += weight * row * row.transpose();
    effect.gradient += weight * contact.gap * row;
  }
  effect.sensitivity = model.inverse_of(motion.information).lazyProduct(coupling);
  effect.information -= coupling.transpose().lazyProduct(effect.sensitivity);
  effect.gradient -= effect.sensitivity.transpose() * motion.gradient;
  return effect;
}

Eigen::Vector3d calibration_deviations(const InstrumentFloor& floor) {
  // The errors themselves are larger than what they leave in a typical pose.
  constexpr double kTimesFloor = 2;
  return kTimesFloor * Eigen::Vector3d(floor.distance, floor.radians, floor.radians);
}

Matrix6d calibration_covariance(const PreparedPair& pair, const PreciseFit& fit, const InstrumentFloor& floor,
                                bool keep_level) {
  // A bias that is known is to lie just inside the bound, which is over two deviations wide.
  constexpr double kShareOfBias = 0.3;
  const std::optional<CalibrationEffect> effect = calibration_effect(pair, fit, keep_level);
  if (!effect) return Matrix6d::Zero();
  const Eigen::Matrix3d scale = calibration_deviations(floor).asDiagonal();
  const Eigen::Matrix3d unknown =
      scale * (Eigen::Matrix3d::Identity() + scale * effect->information * scale).inverse() * scale;
  const Eigen::Vector3d errors = unknown * effect->gradient;
  const Eigen::Matrix3d spread = unknown + kShareOfBias * errors * errors.transpose();
  return effect->sensitivity.lazyProduct(spread).eval().lazyProduct(effect->sensitivity.transpose());
}

}  // namespace backsight
