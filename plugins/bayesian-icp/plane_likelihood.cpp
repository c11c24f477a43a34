#include "plugins/bayesian-icp/plane_likelihood.hpp"

#include <Eigen/Cholesky>

#include "engine/core/statistics.hpp"
#include "engine/features/advanced_matching.hpp"
#include "engine/geometry/normals.hpp"

namespace backsight {
namespace {

/// Thinning rounds off edges, always the same way. That bias would not show in the spread, so edges go.
Surface away_from_edges(const Level& level, size_t most, const Progress& progress) {
  const SurfaceSpan surface = level.surface();
  const std::vector<float> roughness =
      estimate_normals(surface.points, 2 * level.voxel(), 2, progress).roughness;
  std::vector<float> ranked = roughness;
  const float limit = std::max(3 * quantile(ranked, 0.5), 1e-3F * level.voxel());
  std::vector<uint32_t> smooth;
  for (uint32_t i = 0; i < surface.size(); ++i) {
    if (roughness[i] <= limit) smooth.push_back(i);
  }
  Surface kept;
  for (const uint32_t i : pick(smooth, spread_indices(smooth.size(), most)))
    kept.add(surface.points[i], surface.normals[i]);
  return kept;
}

/// For a matrix whose eigenvalues are real and not negative.
double largest_eigenvalue(const Matrix6d& matrix) {
  Matrix6d power = matrix;
  for (int squaring = 0; squaring < 8; ++squaring) {
    power /= power.trace();
    power *= power;
  }
  return (matrix * power).trace() / power.trace();
}

constexpr size_t kMostSourcePoints = 4000;

}  // namespace

PlaneLikelihood::PlaneLikelihood(const PairInput& input, float reach)
    : voxel_(input.pair.fine().voxel()),
      source_(away_from_edges(input.pair.fine().source, kMostSourcePoints, input.progress)),
      target_(away_from_edges(input.pair.fine().target, kNoPoint, input.progress)),
      tree_(target_.points) {
  if (!find_mode(input, reach)) return;
  centre_ = mode_ * input.pair.fine().source.spread().centre;
  for (size_t i = 0; i < source_.size(); ++i) {
    const Term& each = at_mode_.emplace_back(term(i, FastPose(mode_)));
    hessian_.noalias() += each.weight * each.jacobian * each.jacobian.transpose();
    gradient_ += each.gradient();
  }
}

/// First from afar on the whole surfaces, then with a kernel that follows the residuals down.
bool PlaneLikelihood::find_mode(const PairInput& input, float reach) {
  const LevelPair& levels = input.pair.fine();
  options_.reach = options_.first_width = reach;
  options_.last_width = std::min(reach, voxel_ / 2);
  options_.narrowing = 0.85F;
  options_.least_cosine = 0.7F;
  options_.signed_normals = levels.has_signed_normals();
  options_.keep_level = input.common.keep_level;
  options_.max_iterations = 50;
  options_.tolerance = 0.01F;
  IcpResult result = run_icp(levels.source.sample(1500), levels.target.surface(), levels.target.tree(),
                             input.start, options_, input.progress);
  options_.reach = std::min(reach, 2 * voxel_);
  options_.least_cosine = 0.9F;
  options_.max_iterations = 4;
  options_.tolerance = 1e-3F;
  for (int round = 0; round < 5 && result.iterations > 0; ++round) {
    options_.first_width = options_.last_width =
        std::max(5 * static_cast<float>(result.residual), 1e-3F * voxel_);
    result =
        run_icp(source_.span(), target_.span(), tree_, result.target_from_source, options_, input.progress);
  }
  mode_ = result.target_from_source;
  return result.iterations > 0;
}

PlaneLikelihood::Term PlaneLikelihood::term(size_t point, const FastPose& pose) const {
  const Point place = pose * source_.points[point];
  const uint32_t partner = tree_.nearest(place, options_.reach);
  if (partner == kNoPoint) return {};
  const Point& normal = target_.normals[partner];
  const float cosine = normal.dot(pose.turn(source_.normals[point]));
  if ((options_.signed_normals ? cosine : std::abs(cosine)) < options_.least_cosine) return {};
  const float residual = normal.dot(place - target_.points[partner]);
  const float ratio = residual / options_.last_width;
  Term found{.residual = residual, .weight = robust_weight(options_.kernel, ratio * ratio)};
  found.jacobian << (place.cast<double>() - centre_).cross(normal.cast<double>()), normal.cast<double>();
  return found;
}

double PlaneLikelihood::variance() const {
  // Neighbouring residuals share target points and the errors of thinning: each block is one observation.
  constexpr float kBlockVoxels = 8;
  CellMap<Vector6d> blocks;
  double weights = 0;
  double curvatures = 0;
  for (size_t i = 0; i < size(); ++i) {
    const Term& each = at_mode_[i];
    const Cell block = cell_of(source_.points[i], 1 / (kBlockVoxels * voxel_));
    blocks.try_emplace(block, Vector6d::Zero()).first.value() += each.gradient();
    weights += each.weight;
    curvatures += each.weight * (4 * std::sqrt(each.weight) - 3);
  }
  Matrix6d scatter = Matrix6d::Zero();
  for (const auto& block : blocks) scatter.noalias() += block.second * block.second.transpose();
  // One variance serves all directions, so it is that of the worst. The Geman-McClure cost is less curved
  // than its weights say, which widens the scatter of the estimate further.
  const double found =
      largest_eigenvalue(hessian_.ldlt().solve(scatter)) * weights / std::max(curvatures, weights / 4);
  const double least = 1e-8 * voxel_ * voxel_;
  return std::isfinite(found) ? std::max(found, least) : least;
}

}  // namespace backsight
