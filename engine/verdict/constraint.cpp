#include "engine/verdict/constraint.hpp"

#include <Eigen/Eigenvalues>

#include "engine/prepare/planar.hpp"
#include "engine/verdict/like_normals.hpp"

namespace backsight {

WeakMotion Constraint::weakest() const {
  const Eigen::Vector3d turn = steps[0].head<3>();
  const Eigen::Vector3d slide = steps[0].tail<3>();
  // About the centroid, the squared displacements of turn and slide add up to one.
  if (slide.squaredNorm() > 0.7 || turn.isZero(0)) return {holds[0], false, slide.normalized(), centre};
  return {holds[0], true, turn.normalized(), centre + turn.cross(slide) / turn.squaredNorm()};
}

Constraint find_constraint(const LevelPair& levels, const Pose& target_from_source, size_t samples,
                           float tolerance, bool keep_level) {
  const SurfaceSpan sample = levels.source.sample(samples);
  const SurfaceSpan target = levels.target.surface();
  const NearestMap& map = levels.target.map();
  const FastPose pose(target_from_source);
  Surface shared;
  Points partner_normals;
  for (size_t i = 0; i < sample.size(); ++i) {
    const Point point = pose * sample.points[i];
    const uint32_t partner = map.nearest(point);
    if (partner == kNoPoint) continue;
    const Point normal = pose.turn(sample.normals[i]);
    const float cosine = normal.dot(target.normals[partner]);
    if (std::abs(cosine) < kLikeNormals ||
        std::abs(target.normals[partner].dot(point - target.points[partner])) > tolerance * levels.voxel())
      continue;
    shared.add(point, normal);
    partner_normals.emplace_back(std::copysign(1.0F, cosine) * target.normals[partner]);
  }

  return constraint_of(shared.span(), partner_normals, keep_level,
                       is_planar(levels.source) && is_planar(levels.target));
}

Constraint constraint_of(SurfaceSpan shared, PointSpan partner_normals, bool keep_level, bool is_flat) {
  Constraint constraint;
  constraint.steps.fill(Vector6d::Unit(3));
  constraint.pairs = shared.size();
  if (shared.size() < 6) return constraint;
  const Spread spread = spread_of(shared.points);
  constraint.centre = spread.centre;

  // One factor from each scan's normal: their noise is independent, so a noisy plane holds nothing.
  Matrix6d products = Matrix6d::Zero();
  for (size_t i = 0; i < shared.size(); ++i) {
    const Eigen::Vector3d arm = shared.points[i].cast<double>() - spread.centre;
    const auto jacobian = [&](const Point& normal) {
      return (Vector6d() << arm.cross(normal.cast<double>()), normal.cast<double>()).finished();
    };
    products.noalias() += jacobian(shared.normals[i]) * jacobian(partner_normals[i]).transpose();
  }
  Matrix6d resistance = (products + products.transpose()) / (2.0 * static_cast<double>(shared.size()));

  // Dividing by the mean squared displacement makes turns and slides comparable, whatever the unit.
  Matrix6d displacement = Matrix6d::Identity();
  displacement.topLeftCorner<3, 3>() =
      (1 + 1e-6) * spread.covariance.trace() * Eigen::Matrix3d::Identity() - spread.covariance;

  if (keep_level || is_flat)
    resistance.topLeftCorner<2, 2>().diagonal().array() += 1e6 * spread.covariance.trace();
  if (is_flat) resistance(5, 5) += 1e6;
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix6d> solver(resistance, displacement);
  if (solver.info() != Eigen::Success || !solver.eigenvectors().allFinite()) return constraint;
  for (int i = 0; i < 6; ++i) {
    constraint.holds[i] = std::max(0.0, solver.eigenvalues()[i]);
    constraint.steps[i] = solver.eigenvectors().col(i);
  }
  return constraint;
}

}  // namespace backsight
