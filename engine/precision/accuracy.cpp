#include "engine/precision/accuracy.hpp"

#include "engine/core/statistics.hpp"

namespace backsight {
namespace {

/// The radius that holds 97.5% of a Gaussian, so that a shift and a turn together hold 95%. Its square is
/// taken as a scaled chi-square (Satterthwaite), whose quantile is Wilson and Hilferty's.
double radius_of(const Eigen::Matrix3d& covariance) {
  constexpr double kNormalQuantile = 1.96;
  const double trace = covariance.trace();
  if (!(trace > 0)) return 0;
  const double spread = 2 * covariance.squaredNorm() / (9 * trace * trace);
  return std::sqrt(trace * std::pow(1 - spread + kNormalQuantile * std::sqrt(spread), 3));
}

Eigen::Matrix3d covariance_at(const PoseCovariance& covariance, const Eigen::Vector3d& place) {
  const Eigen::Vector3d arm = place - covariance.centre;
  Eigen::Matrix<double, 3, 6> jacobian;
  jacobian << 0, arm.z(), -arm.y(), 1, 0, 0, -arm.z(), 0, arm.x(), 0, 1, 0, arm.y(), -arm.x(), 0, 0, 0, 1;
  return jacobian.lazyProduct(covariance.matrix).eval().lazyProduct(jacobian.transpose());
}

/// Rounded up to two digits, of which the second is 0 or 5.
double range_of_most(const Level& source, const Eigen::Vector3d& from) {
  std::vector<double> ranges;
  for (const Point& point : spread_sample(source.surface().points, 1000))
    ranges.push_back((point.cast<double>() - from).norm());
  const double range = std::max<double>(quantile(ranges, 0.9), source.voxel());
  const double step = std::pow(10.0, std::floor(std::log10(range))) / 2;
  return std::ceil(range / step) * step;
}

}  // namespace

InstrumentFloor instrument_floor(std::optional<double> millimetres, std::optional<double> seconds,
                                 double rmse, const Level& source, double metres_per_unit) {
  constexpr double kSurveyMetres = 0.001;
  constexpr double kSurveyRadians = to_radians(10.0 / 3600);
  // A scanner's distortions are about as large as its noise, once that is beyond a survey scanner's.
  constexpr double kSurveyNoiseMetres = 0.003;
  const double beyond = std::max(0.0, rmse - kSurveyNoiseMetres / metres_per_unit);
  return {
      millimetres ? *millimetres / 1000 / metres_per_unit
                  : std::hypot(kSurveyMetres / metres_per_unit, beyond),
      seconds ? to_radians(*seconds / 3600) : std::hypot(kSurveyRadians, beyond / source.spread().radius())};
}

Accuracy accuracy_of(const Level& source, const Pose& pose, const Pose& settled,
                     const PoseCovariance& covariance, const InstrumentFloor& floor) {
  // The floor is for the lengths of a shift and a turn, and so a third of its variance falls on each axis.
  PoseCovariance whole = covariance;
  whole.matrix.diagonal().head<3>().array() += floor.radians * floor.radians / 3;
  whole.matrix.diagonal().tail<3>().array() += floor.distance * floor.distance / 3;

  Accuracy accuracy;
  accuracy.is_at_scanner = source.viewpoint().basis == Viewpoint::Basis::kKnown;
  const Eigen::Vector3d eye =
      accuracy.is_at_scanner ? source.viewpoint().position.cast<double>() : source.spread().centre;
  const auto bound_at = [&](const Eigen::Vector3d& place) {
    return radius_of(covariance_at(whole, settled * place)) + (pose * place - settled * place).norm();
  };
  accuracy.distance = bound_at(eye);
  accuracy.degrees =
      to_degrees(radius_of(whole.matrix.topLeftCorner<3, 3>())) + pose_error(pose, settled).degrees;
  accuracy.range = range_of_most(source, eye);
  accuracy.distance_at_range = accuracy.distance;
  for (int axis = 0; axis < 3; ++axis) {
    for (const double side : {-accuracy.range, accuracy.range})
      accuracy.distance_at_range =
          std::max(accuracy.distance_at_range, bound_at(eye + side * Eigen::Vector3d::Unit(axis)));
  }
  return accuracy;
}

void allow_for_scale(double error, Accuracy& accuracy) {
  accuracy.distance += error * accuracy.range / 2;
  accuracy.distance_at_range += error * accuracy.range;
}

}  // namespace backsight
