#include "engine/solvers/rigid_fit.hpp"

#include <Eigen/SVD>

namespace backsight {

Eigen::Matrix3d nearest_rotation(const Eigen::Matrix3d& matrix) {
  if (!matrix.allFinite()) return Eigen::Matrix3d::Identity();
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
  Eigen::Matrix3d left = svd.matrixU();
  if (left.determinant() * svd.matrixV().determinant() < 0) left.col(2) *= -1;
  return left * svd.matrixV().transpose();
}

Pose fit_rigid(PointSpan source, PointSpan target, std::span<const float> weights) {
  const auto weight = [&](size_t i) -> double { return weights.empty() ? 1 : weights[i]; };
  double total = 0;
  Eigen::Vector3d source_centre = Eigen::Vector3d::Zero();
  Eigen::Vector3d target_centre = Eigen::Vector3d::Zero();
  for (size_t i = 0; i < source.size(); ++i) {
    total += weight(i);
    source_centre += weight(i) * source[i].cast<double>();
    target_centre += weight(i) * target[i].cast<double>();
  }
  if (!(total > 0)) return Pose::Identity();
  source_centre /= total;
  target_centre /= total;

  Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
  for (size_t i = 0; i < source.size(); ++i) {
    products.noalias() += weight(i) * (target[i].cast<double>() - target_centre) *
                          (source[i].cast<double>() - source_centre).transpose();
  }
  const Eigen::Matrix3d rotation = nearest_rotation(products);
  return make_pose(rotation, target_centre - rotation * source_centre);
}

}  // namespace backsight
