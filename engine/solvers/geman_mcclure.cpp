#include "engine/solvers/geman_mcclure.hpp"

#include <Eigen/Cholesky>

#include "engine/solvers/rigid_fit.hpp"
#include "engine/solvers/robust_kernel.hpp"

namespace backsight {
namespace {

Pose linearised_fit(const PairedPoints& pairs, std::span<const float> weights, const Pose& pose,
                    const Eigen::Vector3d& centre) {
  Matrix6d hessian = Matrix6d::Zero();
  Vector6d gradient = Vector6d::Zero();
  for (size_t i = 0; i < pairs.size(); ++i) {
    const Eigen::Vector3d point = pose * pairs.source[i].cast<double>();
    for (int axis = 0; axis < 3; ++axis) {
      Vector6d row;
      row << (point - centre).cross(Eigen::Vector3d::Unit(axis)), Eigen::Vector3d::Unit(axis);
      hessian.noalias() += weights[i] * row * row.transpose();
      gradient += weights[i] * (point[axis] - pairs.target[i][axis]) * row;
    }
  }
  const Vector6d step = -hessian.ldlt().solve(gradient);
  return step.allFinite() ? motion_about(centre, step) * pose : pose;
}

float farthest_from(const Eigen::Vector3d& centre, PointSpan points) {
  float farthest = 0;
  for (const Point& point : points) farthest = std::max(farthest, (point - centre.cast<float>()).norm());
  return farthest;
}

}  // namespace

Pose fit_geman_mcclure(const PairedPoints& pairs, float last_width, FitStep step, const Progress& progress) {
  constexpr int kStepsPerWidth = 4;
  constexpr float kNarrowing = 1.4F;
  const Eigen::Vector3d source_centre = spread_of(pairs.source).centre;
  const Eigen::Vector3d target_centre = spread_of(pairs.target).centre;
  const float size =
      std::max(farthest_from(source_centre, pairs.source), farthest_from(target_centre, pairs.target));

  Pose pose = translation_by(target_centre - source_centre);
  std::vector<float> weights(pairs.size());
  const auto improve = [&](float squared_width) {
    progress.throw_if_cancelled();
    for (int round = 0; round < kStepsPerWidth; ++round) {
      const FastPose fast(pose);
      for (size_t i = 0; i < pairs.size(); ++i) {
        weights[i] = robust_weight(RobustKernel::kGemanMcClure,
                                   (fast * pairs.source[i] - pairs.target[i]).squaredNorm() / squared_width);
      }
      pose = step == FitStep::kClosedForm ? fit_rigid(pairs.source, pairs.target, weights)
                                          : linearised_fit(pairs, weights, pose, target_centre);
    }
  };
  float squared_width = size * size;
  while (std::isfinite(squared_width) && squared_width > last_width * last_width) {
    improve(squared_width);
    squared_width /= kNarrowing;
  }
  improve(last_width * last_width);
  return pose;
}

}  // namespace backsight
