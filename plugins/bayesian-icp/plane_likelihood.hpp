#pragma once

#include "engine/method/method.hpp"
#include "engine/solvers/icp.hpp"

namespace backsight {

/// A robust point-to-plane cost about the minimum that ICP reaches from the start. Derivatives are for a
/// `motion_about(centre())`.
class PlaneLikelihood {
 public:
  PlaneLikelihood(const PairInput& input, float reach);

  /// Source points; none if ICP found nothing to pair.
  size_t size() const { return at_mode_.size(); }
  const Pose& mode() const { return mode_; }
  const Eigen::Vector3d& centre() const { return centre_; }

  /// Summed over all points, at the mode.
  const Vector6d& gradient() const { return gradient_; }
  const Matrix6d& hessian() const { return hessian_; }

  /// Of one point's term, from the mode to `pose`. The point is paired afresh.
  Vector6d change_in_gradient(size_t point, const FastPose& pose) const {
    return term(point, pose).gradient() - at_mode_[point].gradient();
  }

  /// The variance of a residual that makes the posterior as wide as the estimate really scatters.
  double variance() const;

 private:
  struct Term {
    Vector6d jacobian = Vector6d::Zero();
    double residual = 0;
    /// Zero without a partner.
    double weight = 0;

    Vector6d gradient() const { return weight * residual * jacobian; }
  };

  bool find_mode(const PairInput& input, float reach);
  Term term(size_t point, const FastPose& pose) const;

  float voxel_;
  Surface source_;
  Surface target_;
  KdTree tree_;
  IcpOptions options_;
  Pose mode_ = Pose::Identity();
  Eigen::Vector3d centre_ = Eigen::Vector3d::Zero();
  std::vector<Term> at_mode_;
  Vector6d gradient_ = Vector6d::Zero();
  Matrix6d hessian_ = Matrix6d::Zero();
};

}  // namespace backsight
