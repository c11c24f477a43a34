#include "engine/search/proposals.hpp"

#include <tbb/parallel_invoke.h>

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/search/limits.hpp"
#include "engine/search/plan_search.hpp"
#include "engine/search/up_directions.hpp"
#include "engine/solvers/consensus.hpp"

namespace backsight {
namespace {

using Directions = std::vector<Eigen::Vector3d>;

/// Tries every up of the source against every up of the target. The first of each is the likeliest floor,
/// and that pairing is searched more widely.
std::vector<Pose> plan_proposals(const LevelPair& levels, const Directions& source_ups,
                                 const Directions& target_ups, const Progress& progress) {
  std::vector<std::optional<PlanView>> plans(source_ups.size() + target_ups.size());
  for_each_index(plans.size(), 1, [&](size_t i) {
    const bool is_source = i < source_ups.size();
    const Level& level = is_source ? levels.source : levels.target;
    const Level& other = is_source ? levels.target : levels.source;
    // A large map needs as many walls for each part of it as the scan has.
    const size_t size_ratio =
        std::max<size_t>(1, level.surface().size() / std::max<size_t>(1, other.surface().size()));
    plans[i].emplace(level, is_source ? source_ups[i] : target_ups[i - source_ups.size()],
                     levels.has_signed_normals(), kProposalLimits.most_walls * size_ratio);
  });

  struct Trial {
    const PlanView* source;
    const PlanView* target;
    double heading;
    Eigen::Matrix3d rotation;
    size_t placements;
  };
  std::vector<Trial> trials;
  for (size_t t = source_ups.size(); t < plans.size(); ++t) {
    for (size_t s = 0; s < source_ups.size(); ++s) {
      const PlanView& source = *plans[s];
      const PlanView& target = *plans[t];
      const bool is_likeliest = t == source_ups.size() && std::abs(source_ups[s].dot(source_ups[0])) > 0.99;
      const PlanEffort effort = is_likeliest ? kProposalLimits.wide : kProposalLimits.narrow;
      for (const double heading : likely_headings(source, target, effort.headings)) {
        const Eigen::Matrix3d rotation =
            target.plan_from_scan().transpose() * turn_about_z(heading).linear() * source.plan_from_scan();
        // In a square building, other floors lead to the same rotations.
        const auto is_same = [&](const Trial& trial) {
          return rotation_degrees(trial.rotation.transpose() * rotation) < kProposalLimits.same_rotation;
        };
        if (std::none_of(trials.begin(), trials.end(), is_same))
          trials.push_back({&source, &target, heading, rotation, effort.placements});
      }
    }
  }

  std::vector<std::vector<Pose>> found(trials.size());
  for_each_index(trials.size(), 1, [&](size_t i) {
    progress.throw_if_cancelled();
    found[i] = likely_placements(*trials[i].source, *trials[i].target, trials[i].heading, levels.voxel(),
                                 trials[i].placements);
  });
  std::vector<Pose> poses;
  for (const std::vector<Pose>& some : found) poses.insert(poses.end(), some.begin(), some.end());
  return poses;
}

}  // namespace

std::vector<Pose> levelled_proposals(const LevelPair& levels, const Progress& progress) {
  std::optional<Eigen::Vector3d> source_up;
  std::optional<Eigen::Vector3d> target_up;
  tbb::parallel_invoke([&] { source_up = floor_near_z(levels.source.surface().normals); },
                       [&] { target_up = floor_near_z(levels.target.surface().normals); });
  if (!source_up || !target_up) return {};
  return plan_proposals(levels, {*source_up}, {*target_up}, progress);
}

std::vector<Pose> tilted_proposals(const LevelPair& levels, const Progress& progress) {
  std::vector<PlaneFamily> source_families;
  std::vector<PlaneFamily> target_families;
  tbb::parallel_invoke([&] { source_families = plane_families(levels.source.surface().normals, 3); },
                       [&] { target_families = plane_families(levels.target.surface().normals, 2); });
  Directions source_ups;
  Directions target_ups;
  for (const PlaneFamily& family : source_families)
    source_ups.insert(source_ups.end(), {family.normal, -family.normal});
  for (const PlaneFamily& family : target_families) {
    if (family.share > kProposalLimits.smallest_plane_family) target_ups.push_back(family.normal);
  }
  if (target_ups.empty()) return {};
  return plan_proposals(levels, source_ups, target_ups, progress);
}

std::vector<Match> descriptor_matches(const LevelPair& levels, size_t count, const Progress& progress) {
  const auto describe = [&](const Level& level) -> const Descriptors& {
    return level.fpfh(kProposalLimits.descriptor_radius * levels.voxel(), levels.facing(), progress);
  };
  tbb::parallel_invoke([&] { describe(levels.source); }, [&] { describe(levels.target); });
  // The smaller scan asks: more of its points have a partner at all.
  const bool source_asks = describe(levels.source).size() <= describe(levels.target).size();
  const Descriptors& asking = describe(source_asks ? levels.source : levels.target);
  const Descriptors& answering = describe(source_asks ? levels.target : levels.source);

  // On a plane all pairs fall into the middle bins, and every plane looks like every other.
  std::vector<float> relief(asking.size());
  for (size_t i = 0; i < asking.size(); ++i)
    relief[i] = -(asking.row(i)[5] + asking.row(i)[16] + asking.row(i)[27]);
  std::vector<uint32_t> keypoints = highest(relief, asking.size() * kProposalLimits.keypoint_tenths / 10);
  std::sort(keypoints.begin(), keypoints.end());

  if (keypoints.size() > count) {
    for (size_t i = 0; i < count; ++i) keypoints[i] = keypoints[i * keypoints.size() / count];
    keypoints.resize(count);
  }

  const std::vector<uint32_t> partners = nearest_descriptors(asking.rows(keypoints), answering, progress);
  std::vector<Match> matches;
  for (size_t i = 0; i < partners.size(); ++i)
    matches.push_back(source_asks ? Match{keypoints[i], partners[i]} : Match{partners[i], keypoints[i]});
  return matches;
}

std::vector<Pose> descriptor_proposals(const LevelPair& levels, std::span<const Match> matches,
                                       const Progress& progress) {
  return consensus_poses(levels.source.surface().points, levels.target.surface().points, matches,
                         kProposalLimits.match_tolerance * levels.voxel(), matches.size() / 4, progress);
}

}  // namespace backsight
