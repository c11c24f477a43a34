#include "engine/survey/survey_net.hpp"

#include <Eigen/Cholesky>

#include "engine/core/error.hpp"
#include "engine/core/installation.hpp"
#include "engine/survey/ceres/survey_solver.hpp"

namespace backsight {
namespace {

struct Misfit {
  Vector6d error = Vector6d::Zero();
  std::array<Matrix6d, 3> slopes = {Matrix6d::Zero(), Matrix6d::Zero(), Matrix6d::Zero()};
};

/// How the end of `arm` moves as it turns.
Eigen::Matrix3d swing_of(const Eigen::Vector3d& arm) {
  return (Eigen::Matrix3d() << 0, arm.z(), -arm.y(), -arm.z(), 0, arm.x(), arm.y(), -arm.x(), 0).finished();
}

Misfit misfit_of_relative_pose(const Observation& link, const std::array<Pose, 3>& poses) {
  const auto& [source, target, calibration] = poses;
  const Eigen::Matrix3d back = target.linear().transpose();
  const Eigen::Vector3d arm = source.linear() * (link.measured.inverse() * link.centre);
  const Eigen::Vector3d reach = source.translation() - target.translation() + arm;
  const Eigen::AngleAxisd turn(Eigen::Matrix3d(back * source.linear() * link.measured.linear().transpose()));
  Misfit misfit;
  misfit.error << turn.angle() * turn.axis(), back * reach - link.centre;
  const Eigen::Matrix3d turning = (Eigen::Matrix3d::Identity() + swing_of(misfit.error.head<3>()) / 2) * back;
  misfit.error -= link.sensitivity * calibration.translation();
  misfit.slopes[0] << turning, Eigen::Matrix3d::Zero(), back * swing_of(arm), back;
  misfit.slopes[1] << -turning, Eigen::Matrix3d::Zero(), -back * swing_of(reach), -back;
  misfit.slopes[2].rightCols<3>() = -link.sensitivity;
  return misfit;
}

Misfit misfit_of_observation(const Observation& observation, const std::array<Pose, 3>& poses) {
  if (observation.model == Observation::Model::kRelativePose)
    return misfit_of_relative_pose(observation, poses);
  const Eigen::Matrix3d back = poses[0].linear().transpose();
  const Eigen::Vector3d way = poses[1].translation() - poses[0].translation();
  Misfit misfit;
  misfit.slopes[1].bottomRightCorner<3, 3>() = -Eigen::Matrix3d::Identity();
  if (observation.model == Observation::Model::kSighting) {
    misfit.error.tail<3>() = back * way - observation.value;
    misfit.slopes[0].bottomRows<3>() << -back * swing_of(way), -back;
    misfit.slopes[1].bottomRightCorner<3, 3>() = back;
  } else if (observation.model == Observation::Model::kOffset) {
    misfit.error.tail<3>() = -way - observation.value;
    misfit.slopes[0].bottomRightCorner<3, 3>().setIdentity();
  } else {
    const Eigen::Vector3d direction = poses[0].linear() * observation.value;
    misfit.error.tail<3>() = direction - poses[1].translation();
    misfit.slopes[0].bottomLeftCorner<3, 3>() = swing_of(direction);
  }
  return misfit;
}

}  // namespace

const char* name_of(Observed kind) {
  constexpr std::array<const char*, kObservedKinds> kNames = {
      "link", "held_link", "level", "pick", "plan", "height", "rise", "plumb", "calibration", "datum"};
  return kNames.at(static_cast<size_t>(kind));
}

const char* name_of(Treatment standing) {
  constexpr std::array<const char*, 4> kNames = {"used", "widened", "suspect", "set_aside"};
  return kNames.at(static_cast<size_t>(standing));
}

Observation vector_observation(Observed kind, Observation::Model model, std::array<size_t, 2> nodes,
                               const Eigen::Vector3d& value, const SmallMatrix& directions,
                               double deviation) {
  const Eigen::Index count = directions.cols();
  Observation observation{kind,
                          model,
                          {nodes[0], nodes[1], Observation::kNoNode},
                          value,
                          SmallMatrix::Zero(count, 6),
                          deviation * deviation * SmallMatrix::Identity(count, count)};
  observation.rows.rightCols(3) = directions.transpose();
  return observation;
}

size_t SurveyNet::add_node(const SurveyNode& node) {
  nodes.push_back(node);
  return nodes.size() - 1;
}

SmallMatrix SurveyNet::whitening_of(const Observation& observation) const {
  // A blunder keeps a trace of weight, so that what only it holds stays defined.
  constexpr double kSetAside = 1e10;
  const double factor = factors.at(static_cast<size_t>(observation.kind));
  SmallMatrix covariance = std::max(1.0, factor) * observation.covariance;
  if (observation.floor.size() > 0) covariance += factor * observation.floor;
  if (observation.widening.size() > 0) covariance += observation.widening;
  if (observation.standing == Treatment::kSetAside) covariance *= kSetAside;
  return covariance.llt().matrixL().solve(SmallMatrix::Identity(covariance.rows(), covariance.rows()));
}

Linearised linearise(const Observation& observation, const SmallMatrix& whitening,
                     const std::array<Pose, 3>& poses) {
  const Misfit misfit = misfit_of_observation(observation, poses);
  const SmallMatrix weights = whitening.lazyProduct(observation.rows);
  return {weights.lazyProduct(misfit.error),
          {weights.lazyProduct(misfit.slopes[0]), weights.lazyProduct(misfit.slopes[1]),
           weights.lazyProduct(misfit.slopes[2])}};
}

void solve_survey(SurveyNet& net) {
  std::string failure;
  reinterpret_cast<decltype(&backsight_solve_survey)>(
      helper_function("adjustment", "backsight_solve_survey"))(net, failure);
  if (!failure.empty()) throw InputError("the adjustment failed: " + failure);
}

}  // namespace backsight
