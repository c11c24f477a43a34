#include "engine/pipeline/refine.hpp"

#include "engine/prepare/planar.hpp"
#include "engine/solvers/icp.hpp"
#include "engine/verdict/judge.hpp"
#include "engine/verdict/like_normals.hpp"

namespace backsight {
namespace {

/// Widths are in voxels.
IcpOptions plane_icp(const LevelPair& levels, bool keep_level, float first_width, float last_width) {
  IcpOptions options;
  options.reach = 3 * levels.voxel();
  options.first_width = first_width * levels.voxel();
  options.last_width = last_width * levels.voxel();
  options.least_cosine = kLikeNormals;
  options.signed_normals = levels.has_signed_normals();
  options.keep_level = keep_level;
  options.max_iterations = 20;
  options.tolerance = 0.05F;
  return options;
}

/// A 2D outline whose noise is wider than a voxel is a band. Its normals are noise too, so it is fitted point
/// to point.
constexpr float kBandTightness = 0.35F;

Pose polish_bands(const LevelPair& fine, const Pose& start, const Progress& progress) {
  const IcpOptions options{.cost = IcpCost::kPoint,
                           .reach = 4 * fine.voxel(),
                           .first_width = 3 * fine.voxel(),
                           .last_width = 3 * fine.voxel(),
                           .keep_level = true,
                           .max_iterations = 100,
                           .tolerance = 1e-4F};
  return run_icp({fine.source.centroids(), {}}, {fine.target.centroids(), {}},
                 KdTree(fine.target.centroids()), start, options, progress)
      .target_from_source;
}

}  // namespace

Pose Refiner::approach(const Pose& start) const {
  const LevelPair& coarse = pair_.coarse();
  return run_icp(coarse.source.sample(1500), coarse.target.surface(), coarse.target.tree(), start,
                 plane_icp(coarse, keep_level_, 2, 0.4F), progress_)
      .target_from_source;
}

Pose Refiner::settle(const Pose& start) const {
  const LevelPair& fine = pair_.fine();
  return run_icp(fine.source.sample(2000), fine.target.surface(), fine.target.map(), start,
                 plane_icp(fine, keep_level_, 0.8F, 0.3F), progress_)
      .target_from_source;
}

Pose Refiner::polish(const Pose& start) const {
  constexpr int kMostRounds = 6;
  constexpr float kWidthInResiduals = 2.5F;
  constexpr auto kNarrowestAngle = static_cast<float>(to_radians(1.7));
  constexpr auto kWidestAngle = static_cast<float>(to_radians(26));
  if (is_planar(pair_.fine().source) && final_evidence(pair_, start).tightness() < kBandTightness)
    return polish_bands(pair_.fine(), start, progress_);
  // Sparse scans have no points to spare for averaging, and cost little to take nearly as they are.
  const size_t most_points =
      std::max(pair_.source().scan().points.size(), pair_.target().scan().points.size());
  const bool is_sparse = most_points < 15'000 && pair_.fine().voxel() > pair_.source().natural_voxel() / 4;
  const LevelPair fine = is_sparse ? pair_.at(0.6F * pair_.fine().voxel(), progress_) : pair_.fine();
  IcpOptions options = plane_icp(fine, keep_level_, 0.3F, 0.3F);
  options.max_iterations = 1;
  Pose pose = start;
  // The kernel follows the residuals down, and so does the angle allowed between normals, until edges and
  // clutter stand out from the noise and drop away.
  for (int round = 0; round < kMostRounds; ++round) {
    options.least_cosine =
        std::cos(std::clamp(4 * options.last_width / fine.voxel(), kNarrowestAngle, kWidestAngle));
    const IcpResult result =
        run_icp(fine.source.sample(4000), fine.target.surface(), fine.target.map(), pose, options, progress_);
    pose = result.target_from_source;
    const float width =
        std::max(kWidthInResiduals * static_cast<float>(result.residual), 1e-3F * fine.voxel());
    if (result.converged && width > 0.8F * options.last_width) break;
    options.first_width = options.last_width = std::min(width, options.last_width);
  }
  // A direction that only clutter holds has lost its pairs by now. They come back, each as wide as it is
  // rough.

  options.least_cosine = kLikeNormals;
  options.width_per_radian = 4 * fine.voxel();
  options.max_iterations = 6;
  options.tolerance = 0.02F;
  // Points beyond the other scan's edge would pull towards more overlap. The map's partners lie a little
  // farther.
  options.reach = (is_sparse ? 1.3F : 2) * fine.voxel();
  const SurfaceSpan sample = fine.source.sample(8000);
  const SurfaceSpan target = fine.target.surface();
  return (is_sparse ? run_icp(sample, target, fine.target.tree(), pose, options, progress_)
                    : run_icp(sample, target, fine.target.map(), pose, options, progress_))
      .target_from_source;
}

Pose Refiner::iterate(const Pose& start, int iterations) const {
  const LevelPair& fine = pair_.fine();
  IcpOptions options = plane_icp(fine, keep_level_, 2, 0.1F);
  options.reach = 6 * fine.voxel();
  options.max_iterations = iterations;
  options.tolerance = 0.01F;
  return run_icp(fine.source.sample(8000), fine.target.surface(), fine.target.tree(), start, options,
                 progress_)
      .target_from_source;
}

}  // namespace backsight
