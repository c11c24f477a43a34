#include "engine/precision/contact_system.hpp"

#include <Eigen/Cholesky>

#include "engine/core/statistics.hpp"
#include "engine/precision/limits.hpp"

namespace backsight {

MotionModel::MotionModel(std::span<const SurfaceContact> contacts, bool keeps_level, double start_deviation)
    : keep_level(keeps_level), start_variance(start_deviation * start_deviation) {
  if (contacts.size() < kSolveLimits.fewest_contacts) return;
  Points places(contacts.size());
  std::ranges::transform(contacts, places.begin(), &SurfaceContact::place);
  const Spread spread = spread_of(places);
  centre = spread.centre;
  radius = std::max(spread.radius(), start_deviation);

  Matrix6d displacement = Matrix6d::Identity();
  displacement.topLeftCorner<3, 3>() =
      (1 + 1e-6) * radius * radius * Eigen::Matrix3d::Identity() - spread.covariance;
  prior = displacement / start_variance;

  constexpr double kStiff = 1e8;
  const Constraint constraint = constraint_of(contacts, keep_level);
  for (size_t i = 0; i < 6 && constraint.holds[i] < kSolveLimits.least_hold; ++i) {
    const Vector6d amount = displacement * constraint.steps[i];
    prior.noalias() += kStiff / start_variance * amount * amount.transpose();
    left_free.noalias() += start_variance * constraint.steps[i] * constraint.steps[i].transpose();
  }
}

Matrix6d MotionModel::start_covariance() const {
  Matrix6d covariance = start_variance * Matrix6d::Identity();
  covariance.topLeftCorner<3, 3>() /= radius * radius;
  return covariance;
}

Matrix6d MotionModel::inverse_of(const Matrix6d& information) const {
  Matrix6d held = information + prior;
  if (keep_level) {
    held.topRows<2>().setZero();
    held.leftCols<2>().setZero();
    held.topLeftCorner<2, 2>().setIdentity();
  }
  Matrix6d inverse = held.llt().solve(Matrix6d::Identity());
  if (keep_level) inverse.topLeftCorner<2, 2>().setZero();
  return inverse;
}

double contact_weight(double gap, double deviation, double slack) {
  const double variance = deviation * deviation + slack * slack;
  const double room = std::max(0.0, 1 - gap * gap / (kSolveLimits.tukey * kSolveLimits.tukey * variance));
  return room * room / variance;
}

Vector6d robust_step(std::span<const SurfaceContact> contacts, const MotionModel& model, double slack,
                     const Vector6d& travelled, Vector6d step) {
  constexpr int kReweightings = 2;
  for (int round = 0; round < kReweightings; ++round) {
    ContactSystem system;
    for (const SurfaceContact& contact : contacts) {
      const Vector6d jacobian = model.jacobian(contact);
      const double gap = contact.gap + jacobian.dot(step);
      system.add(jacobian, gap, contact_weight(gap, contact.deviation, slack));
    }
    step -= model.inverse_of(system.information) * (system.gradient + model.prior * (travelled + step));
  }
  return step.allFinite() ? step : Vector6d::Zero();
}

double misfit_of(std::span<const SurfaceContact> contacts, const MotionModel& model, const Vector6d& step) {
  // Of a unit normal's size, at the rated share.
  constexpr double kExpected = 0.524;
  const bool has_step = !step.isZero(0);
  std::vector<float> sizes(contacts.size());
  for (size_t i = 0; i < sizes.size(); ++i)
    sizes[i] = static_cast<float>(
                   std::abs(contacts[i].gap + (has_step ? model.jacobian(contacts[i]).dot(step) : 0))) /
               contacts[i].deviation;
  return sizes.empty() ? 0 : quantile(sizes, kChangeLimits.rated_share) / kExpected;
}

}  // namespace backsight
