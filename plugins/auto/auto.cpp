#include "engine/method/method.hpp"
#include "engine/search/pose_search.hpp"

namespace backsight {
namespace {

struct AutoOptions {
  bool planes = true;
  bool descriptors = true;
};

Description<AutoOptions> describe_auto() {
  return Description<AutoOptions>()
      .flag(&AutoOptions::planes,
            {.key = "planes",
             .label = "Search by walls",
             .help = "Level the scans on a large plane and let their walls vote for the pose.",
             .advanced = true})
      .flag(&AutoOptions::descriptors, {.key = "descriptors",
                                        .label = "Search by descriptors",
                                        .help = "Match FPFH descriptors, which needs no planes.",
                                        .advanced = true});
}

Layer agreeing_matches(const LevelPair& levels, std::vector<Match> matches, const Pose& target_from_source) {
  const PointSpan source = levels.source.surface().points;
  const PointSpan target = levels.target.surface().points;
  const FastPose pose(target_from_source);
  std::erase_if(matches, [&](const Match& match) {
    return (pose * source[match.source] - target[match.target]).norm() > 2 * levels.voxel();
  });
  return match_layer("Agreeing matches", source, target, matches);
}

Proposal propose_auto(const PairInput& input, const AutoOptions& options) {
  const SearchResult found =
      search_poses(input.pair, input.start, {options.planes, options.descriptors, input.common.keep_level},
                   input.progress);
  Proposal proposal;
  proposal.includes_rivals = options.planes && options.descriptors;
  for (const Contender& contender : found.contenders) proposal.candidates.push_back(contender.pose);
  proposal.explanation.figures.push_back(
      {"poses_tried", "Poses tried", {static_cast<double>(found.poses_tried)}});
  if (!found.matches.empty() && !proposal.candidates.empty()) {
    proposal.explanation.layers.push_back(
        agreeing_matches(input.pair.coarse(), found.matches, proposal.candidates.front()));
  }
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<AutoOptions> kMethod(
      "Needs no initial pose and no settings. Walls and descriptors propose poses, and those that put "
      "surfaces in the other scan's empty space are ruled out.",
      describe_auto(), propose_auto);
  return kMethod;
}

}  // namespace backsight
