#include "engine/verdict/scale_check.hpp"

#include <Eigen/Cholesky>

#include "engine/solvers/robust_kernel.hpp"
#include "engine/verdict/like_normals.hpp"

namespace backsight {

double best_fitting_scale(const LevelPair& levels, const Pose& target_from_source) {
  constexpr int kRounds = 4;
  constexpr float kDamping = 2e-3F;
  using Row = Eigen::Matrix<float, 8, 1>;
  const SurfaceSpan sample = levels.source.sample(600);
  const SurfaceSpan target = levels.target.surface();
  const NearestMap& map = levels.target.map();
  const auto radius = static_cast<float>(levels.source.spread().radius());
  const Point centre = (target_from_source * levels.source.spread().centre).cast<float>();
  Pose pose = target_from_source;
  float scale = 1;
  // Point-to-plane ICP with a seventh unknown. Arms are in radii, so that one damping suits all.
  for (int round = 0; round < kRounds; ++round) {
    const FastPose fast(pose);
    Eigen::Matrix<float, 8, 8> sums = Eigen::Matrix<float, 8, 8>::Zero();
    for (size_t i = 0; i < sample.size(); ++i) {
      const Point arm = scale * (fast * sample.points[i] - centre);
      const uint32_t partner = map.nearest(centre + arm);
      if (partner == kNoPoint) continue;
      const Point& normal = target.normals[partner];
      if (std::abs(normal.dot(fast.turn(sample.normals[i]))) < kLikeNormals) continue;
      const Point turn = arm.cross(normal) / radius;
      Row row;
      row << turn.x(), turn.y(), turn.z(), normal.x(), normal.y(), normal.z(), arm.dot(normal) / radius,
          normal.dot(centre + arm - target.points[partner]);
      sums.noalias() +=
          robust_weight(RobustKernel::kGemanMcClure, row[7] * row[7] / (levels.voxel() * levels.voxel())) *
          row * row.transpose();
    }
    Eigen::MatrixXf hessian = sums.topLeftCorner<7, 7>();
    hessian.diagonal().array() += kDamping * hessian.trace() + 1;
    const Eigen::VectorXf step = -hessian.llt().solve(sums.col(7).head<7>());
    Vector6d motion = step.head<6>().cast<double>();
    motion.head<3>() /= radius;
    pose = motion_about(centre.cast<double>(), motion) * pose;
    scale *= 1 + step[6] / radius;
  }
  return scale;
}

}  // namespace backsight
