#include <Eigen/Cholesky>

#include "engine/core/random.hpp"
#include "plugins/bayesian-icp/chain.hpp"
#include "plugins/bayesian-icp/plane_likelihood.hpp"

namespace backsight {

std::vector<Pose> run_calibrated_chain(const PairInput& input, const ChainSettings& settings) {
  const PlaneLikelihood likelihood(input, settings.reach);
  if (likelihood.size() == 0) return {};
  const size_t count = likelihood.size();
  const double variance = likelihood.variance();

  Vector6d prior = Vector6d::Constant(1 / kPriorVariance);
  prior.tail<3>() /= settings.unit * settings.unit;
  Matrix6d precision = likelihood.hessian() / variance;
  // Keeps rounding from making a free direction's precision negative.
  precision.diagonal() = precision.diagonal() * (1 + 1e-12) + prior;
  if (input.common.keep_level) {
    precision.topRows<2>().setZero();
    precision.leftCols<2>().setZero();
    precision.topLeftCorner<2, 2>().setIdentity();
  }
  const Eigen::LLT<Matrix6d> preconditioner(precision);

  const double rate = 0.3 * settings.step_size;
  Random random(input.common.seed);
  Vector6d state = Vector6d::Zero();
  std::vector<Pose> samples;
  for (int step = 0; step < settings.steps; ++step) {
    input.progress.throw_if_cancelled();
    const FastPose pose(samples.emplace_back(motion_about(likelihood.centre(), state) * likelihood.mode()));
    // The batch estimates only the change since the mode, whose noise would otherwise swamp the chain's own.
    Vector6d change = Vector6d::Zero();
    for (int drawn = 0; drawn < settings.batch; ++drawn) {
      const size_t i = random.below(count);
      change += likelihood.change_in_gradient(i, pose);
    }
    const Vector6d gradient =
        (likelihood.gradient() + static_cast<double>(count) / settings.batch * change) / variance +
        prior.cwiseProduct(state);
    Vector6d noise;
    for (double& value : noise) value = random.normal(std::sqrt(rate));
    state += preconditioner.matrixU().solve(noise) - rate / 2 * preconditioner.solve(gradient);
    if (input.common.keep_level) state.head<2>().setZero();
    if (!state.allFinite()) return {};
  }
  return samples;
}

}  // namespace backsight
