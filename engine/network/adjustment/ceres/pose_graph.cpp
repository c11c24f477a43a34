#include "engine/network/adjustment/ceres/pose_graph.hpp"

#include <ceres/autodiff_cost_function.h>
#include <ceres/loss_function.h>
#include <ceres/manifold.h>
#include <ceres/problem.h>
#include <ceres/rotation.h>
#include <ceres/solver.h>

#include <Eigen/Cholesky>

namespace backsight {
namespace {

/// Each node's unknown is a small motion about its own origin, in the frame's axes. All is measured from
/// those origins, so that a frame in UTM costs no digits.
class EdgeCost {
 public:
  EdgeCost(const PoseGraph::Edge& edge, const Pose& source, const Pose& target)
      : source_arm_(source.linear() * (edge.target_from_source.inverse() * edge.centre)),
        target_arm_(target.linear() * edge.centre),
        apart_(source.translation() - target.translation()),
        twist_(source.linear() * (target.linear() * edge.target_from_source.linear()).transpose()) {
    Matrix6d target_from_frame = Matrix6d::Zero();
    target_from_frame.topLeftCorner<3, 3>() = target_from_frame.bottomRightCorner<3, 3>() =
        target.linear().transpose();
    // A trace of stiffness keeps a free direction where it is.
    Matrix6d information = edge.information;
    information.diagonal().head<3>().array() += 1e-7 * information.diagonal().head<3>().sum() + 1e-30;
    information.diagonal().tail<3>().array() += 1e-7 * information.diagonal().tail<3>().sum() + 1e-30;
    weights_ = Matrix6d(information.llt().matrixU()) * target_from_frame;
  }

  template <class Number>
  bool operator()(const Number* source, const Number* target, Number* residuals) const {
    using Triple = std::array<Number, 3>;
    using Quaternion = std::array<Number, 4>;
    const Triple back = {-target[0], -target[1], -target[2]};
    const Triple arm = {Number(source_arm_.x()), Number(source_arm_.y()), Number(source_arm_.z())};
    Triple place;
    ceres::AngleAxisRotatePoint(source, arm.data(), place.data());
    for (int axis = 0; axis < 3; ++axis) place[axis] += source[3 + axis] - target[3 + axis] + apart_[axis];
    std::array<Number, 6> error;
    ceres::AngleAxisRotatePoint(back.data(), place.data(), &error[3]);
    for (int axis = 0; axis < 3; ++axis) error[3 + axis] -= target_arm_[axis];

    const Quaternion twist = {Number(twist_.w()), Number(twist_.x()), Number(twist_.y()), Number(twist_.z())};
    Quaternion turn;
    Quaternion turned;
    Quaternion whole;
    ceres::AngleAxisToQuaternion(source, turn.data());
    ceres::QuaternionProduct(turn.data(), twist.data(), turned.data());
    ceres::AngleAxisToQuaternion(back.data(), turn.data());
    ceres::QuaternionProduct(turn.data(), turned.data(), whole.data());
    ceres::QuaternionToAngleAxis(whole.data(), error.data());
    for (int row = 0; row < 6; ++row) {
      residuals[row] = Number(0);
      for (int column = 0; column < 6; ++column) residuals[row] += weights_(row, column) * error[column];
    }
    return true;
  }

 private:
  Eigen::Vector3d source_arm_;
  Eigen::Vector3d target_arm_;
  Eigen::Vector3d apart_;
  Eigen::Quaterniond twist_;
  Matrix6d weights_;
};

}  // namespace

void backsight_solve_pose_graph(PoseGraph& graph) {
  std::vector<Vector6d> steps(graph.nodes.size(), Vector6d::Zero());
  ceres::Problem problem;
  for (size_t i = 0; i < steps.size(); ++i) {
    problem.AddParameterBlock(steps[i].data(), 6,
                              graph.keep_level ? new ceres::SubsetManifold(6, {0, 1}) : nullptr);
    if (graph.nodes[i].is_fixed) problem.SetParameterBlockConstant(steps[i].data());
  }
  for (const PoseGraph::Edge& edge : graph.edges) {
    auto* const cost = new EdgeCost(edge, graph.nodes[edge.source].frame_from_local,
                                    graph.nodes[edge.target].frame_from_local);
    problem.AddResidualBlock(new ceres::AutoDiffCostFunction<EdgeCost, 6, 6, 6>(cost),
                             new ceres::CauchyLoss(edge.trusted), steps[edge.source].data(),
                             steps[edge.target].data());
  }
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.logging_type = ceres::SILENT;
  options.initial_trust_region_radius = 1e10;
  options.max_num_iterations = 30;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  if (!summary.IsSolutionUsable()) graph.failure = summary.message;
  for (size_t i = 0; summary.IsSolutionUsable() && i < steps.size(); ++i) {
    Pose& pose = graph.nodes[i].frame_from_local;
    if (!graph.nodes[i].is_fixed) pose = motion_about(pose.translation(), steps[i]) * pose;
  }
}

}  // namespace backsight
