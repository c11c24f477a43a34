#include <tsl/robin_set.h>

#include "engine/core/random.hpp"
#include "plugins/bayesian-icp/chain.hpp"

namespace backsight {
namespace {

/// The state is roll, pitch and yaw about the source's centre, then a shift in units, all from the start.
class EulerState {
 public:
  EulerState(const Vector6d& state, const Pose& start, const Eigen::Vector3d& source_centre, double unit) {
    const Eigen::AngleAxisd yaw(state[2], Eigen::Vector3d::UnitZ());
    const Eigen::AngleAxisd pitch(state[1], Eigen::Vector3d::UnitY());
    const Eigen::Matrix3d turn =
        (yaw * pitch * Eigen::AngleAxisd(state[0], Eigen::Vector3d::UnitX())).matrix();
    centre = start * source_centre + unit * state.tail<3>();
    pose = make_pose(turn * start.linear(), centre - turn * start.linear() * source_centre);
    axes << turn.col(0), yaw * Eigen::Vector3d::UnitY(), Eigen::Vector3d::UnitZ();
  }

  Pose pose;
  Eigen::Vector3d centre;
  /// The axis that each angle turns about.
  Eigen::Matrix3d axes;
};

/// The mean over a batch in which each target point is used once. None if nothing is within reach.
std::optional<Vector6d> mean_gradient(const LevelPair& levels, const EulerState& state,
                                      const ChainSettings& settings, Random& random) {
  const PointSpan source = levels.source.surface().points;
  const KdTree& tree = levels.target.tree();
  tsl::robin_set<uint32_t> used(2 * static_cast<size_t>(settings.batch));
  Vector6d sum = Vector6d::Zero();
  for (int drawn = 0; drawn < settings.batch; ++drawn) {
    const Eigen::Vector3d point = state.pose * source[random.below(source.size())].cast<double>();
    const uint32_t partner = tree.nearest(point.cast<float>(), settings.reach);
    if (partner == kNoPoint || !used.insert(partner).second) continue;
    const Eigen::Vector3d residual =
        (point - levels.target.surface().points[partner].cast<double>()) / settings.unit;
    sum.head<3>() += state.axes.transpose() * ((point - state.centre) / settings.unit).cross(residual);
    sum.tail<3>() += residual;
  }
  if (used.empty()) return {};
  return sum / static_cast<double>(used.size());
}

}  // namespace

std::vector<Pose> run_published_chain(const PairInput& input, const ChainSettings& settings) {
  const LevelPair& levels = input.pair.fine();
  const Eigen::Vector3d& centre = levels.source.spread().centre;
  const auto count = static_cast<double>(levels.source.surface().size());
  const double rate = settings.step_size * 0.06147 / count;
  const Pose start = input.common.keep_level ? without_tilt(input.start, centre) : input.start;
  Random random(input.common.seed);
  Vector6d state = Vector6d::Zero();
  Vector6d mean_squares = Vector6d::Zero();
  std::vector<Pose> samples;
  for (int step = 0; step < settings.steps; ++step) {
    input.progress.throw_if_cancelled();
    const EulerState now(state, start, centre, settings.unit);
    const std::optional<Vector6d> gradient = mean_gradient(levels, now, settings, random);
    if (!gradient) continue;
    samples.push_back(now.pose);
    mean_squares = 0.9 * mean_squares + 0.1 * gradient->cwiseAbs2();
    for (int k = input.common.keep_level ? 2 : 0; k < 6; ++k) {
      // A gradient of exactly zero, as for a scan on its own copy, must not make the step boundless.
      const double scale = rate / std::max(1e-8 + std::sqrt(mean_squares[k]), 1e-4);
      const double prior = (k < 3 ? std::sin(state[k]) : state[k]) / kPriorVariance;
      state[k] += random.normal(std::sqrt(scale)) - scale / 2 * (count * (*gradient)[k] + prior);
    }
  }
  return samples;
}

}  // namespace backsight
