#include "engine/survey/ceres/survey_solver.hpp"

#include <ceres/cost_function.h>
#include <ceres/manifold.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

namespace backsight {
namespace {

Pose stepped(const Pose& pose, const Vector6d& step) {
  return motion_about(pose.translation(), step) * pose;
}

/// How a turn changes with its rotation vector, to the second order.
Eigen::Matrix3d turn_per_step(const Eigen::Vector3d& step) {
  const Eigen::Matrix3d cross = -Eigen::Matrix3d::Identity().colwise().cross(step);
  return Eigen::Matrix3d::Identity() + cross / 2 + cross * cross / 6;
}

/// The unknowns are steps from where the nodes lay at the start.
class ObservationCost : public ceres::CostFunction {
 public:
  ObservationCost(const SurveyNet& net, const Observation& observation)
      : net_(net), observation_(observation), whitening_(net.whitening_of(observation)) {
    set_num_residuals(static_cast<int>(observation.rows.rows()));
    mutable_parameter_block_sizes()->assign(3 - std::ranges::count(observation.nodes, Observation::kNoNode),
                                            6);
  }

  bool Evaluate(const double* const* steps, double* residuals, double** jacobians) const override {
    const size_t count = parameter_block_sizes().size();
    std::array<Pose, 3> poses = {Pose::Identity(), Pose::Identity(), Pose::Identity()};
    for (size_t i = 0; i < count; ++i)
      poses[i] = stepped(net_.nodes[observation_.nodes[i]].pose, Vector6d(steps[i]));
    const Linearised found = linearise(observation_, whitening_, poses);
    std::copy_n(found.residual.data(), found.residual.size(), residuals);
    for (size_t i = 0; jacobians != nullptr && i < count; ++i) {
      if (jacobians[i] == nullptr) continue;
      Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, 6, Eigen::RowMajor>> jacobian(jacobians[i],
                                                                                     num_residuals(), 6);
      jacobian = found.slopes[i];
      jacobian.leftCols<3>() =
          found.slopes[i].leftCols<3>().lazyProduct(turn_per_step(Eigen::Vector3d(steps[i])));
    }
    return found.residual.allFinite();
  }

 private:
  const SurveyNet& net_;
  const Observation& observation_;
  SmallMatrix whitening_;
};

void add_unknown(const SurveyNode& node, double* step, ceres::Problem& problem) {
  std::vector<int> fixed;
  for (int axis = 0; axis < 6; ++axis) {
    if (!node.is_free[axis]) fixed.push_back(axis);
  }
  problem.AddParameterBlock(
      step, 6, fixed.empty() || node.is_free.none() ? nullptr : new ceres::SubsetManifold(6, fixed));
  if (node.is_free.none()) problem.SetParameterBlockConstant(step);
}

}  // namespace

void backsight_solve_survey(SurveyNet& net, std::string& failure) {
  std::vector<Vector6d> steps(net.nodes.size(), Vector6d::Zero());
  ceres::Problem problem;
  for (size_t i = 0; i < steps.size(); ++i) add_unknown(net.nodes[i], steps[i].data(), problem);
  for (const Observation& observation : net.observations) {
    std::vector<double*> blocks;
    for (const size_t node : observation.nodes) {
      if (node != Observation::kNoNode) blocks.push_back(steps[node].data());
    }
    problem.AddResidualBlock(new ObservationCost(net, observation), nullptr, blocks);
  }
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::SPARSE_NORMAL_CHOLESKY;
  options.logging_type = ceres::SILENT;
  // The problem is nearly linear, and damping would hold back the bending of a long traverse.
  options.initial_trust_region_radius = options.max_trust_region_radius;
  options.use_nonmonotonic_steps = true;
  options.function_tolerance = 1e-9;
  options.max_num_iterations = 200;
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
  if (summary.termination_type != ceres::CONVERGENCE) {
    failure = summary.message;
    return;
  }
  for (size_t i = 0; i < steps.size(); ++i) {
    if (net.nodes[i].is_free.any()) net.nodes[i].pose = stepped(net.nodes[i].pose, steps[i]);
  }
}

}  // namespace backsight
