#include "engine/stages/feature_stage.hpp"

#include <tbb/parallel_invoke.h>

#include "engine/features/advanced_matching.hpp"
#include "engine/features/whi.hpp"

namespace backsight {
namespace {

Features longer_than(float least, PointSpan points, const Descriptors& descriptors) {
  Features features;
  std::vector<uint32_t> kept;
  for (uint32_t i = 0; i < descriptors.size(); ++i) {
    float squared = 0;
    for (const float value : descriptors.row(i)) squared += value * value;
    if (!(squared > least * least)) continue;
    kept.push_back(i);
    features.points.push_back(points[i]);
  }
  features.descriptors = descriptors.rows(kept);
  return features;
}

Features features_of(const Level& level, DescriptorKind kind, float radius, Facing facing,
                     const Progress& progress) {
  if (level.surface().size() == 0) return {};
  if (kind == DescriptorKind::kFpfh)
    return longer_than(0, level.surface().points, level.fpfh(radius, facing, progress));
  // A plane has no heights, and only noise to choose its frame by.
  constexpr float kFlat = 0.002F;
  const WhiGrid grid = kind == DescriptorKind::kWhi16 ? WhiGrid::kFour : WhiGrid::kSix;
  return longer_than(kFlat * static_cast<float>(grid) * radius, level.centroids(),
                     compute_whi(level.centroids(), radius, grid, progress));
}

}  // namespace

FeaturePair extract_features(const PairInput& input, const FeatureOptions& options,
                             Explanation& explanation) {
  constexpr float kVoxelsPerRadius = 5;
  input.progress.report(0, "Describing the scans");
  FeaturePair features;
  features.voxel = options.voxel.value_or(options.radius ? *options.radius / kVoxelsPerRadius
                                                         : input.pair.coarse().voxel());
  const float radius = options.radius.value_or(kVoxelsPerRadius * features.voxel);
  const LevelPair levels = input.pair.at(features.voxel, input.progress);
  const auto describe = [&](const Level& level) {
    return features_of(level, options.descriptor, radius, levels.facing(), input.progress);
  };
  tbb::parallel_invoke([&] { features.source = describe(levels.source); },
                       [&] { features.target = describe(levels.target); });
  explanation.figures.push_back({"voxel", "Voxel size", {features.voxel}, kLengthUnit});
  explanation.figures.push_back({"radius", "Feature radius", {radius}, kLengthUnit});
  input.progress.report(0.3, "Matching descriptors");
  return features;
}

std::vector<Match> match_features(const PairInput& input, const FeaturePair& features, int max_queries,
                                  bool advanced) {
  const Descriptors& source = features.source.descriptors;
  const Descriptors& target = features.target.descriptors;
  if (source.size() == 0 || target.size() == 0) return {};
  if (!advanced) return two_way_matches(source, target, max_queries, input.progress);
  return matches_in_like_triangles(features.source.points, features.target.points,
                                   mutual_matches(source, target, max_queries, input.progress),
                                   input.common.seed);
}

void explain_matches(const std::string& key, const std::string& label, const FeaturePair& features,
                     std::span<const Match> matches, Explanation& explanation) {
  constexpr size_t kMostDrawn = 2000;
  std::vector<Match> drawn;
  for (const uint32_t i : spread_indices(matches.size(), kMostDrawn)) drawn.push_back(matches[i]);
  explanation.layers.push_back(match_layer(label, features.source.points, features.target.points, drawn));
  explanation.figures.push_back({key, label, {static_cast<double>(matches.size())}});
}

std::vector<Match> inliers_of(const FeaturePair& features, std::span<const Match> matches,
                              const Pose& target_from_source, float tolerance) {
  const FastPose pose(target_from_source);
  std::vector<Match> inliers;
  std::copy_if(matches.begin(), matches.end(), std::back_inserter(inliers), [&](const Match& match) {
    return (pose * features.source.points[match.source] - features.target.points[match.target]).norm() <=
           tolerance;
  });
  return inliers;
}

std::string too_few_matches(const FeaturePair& features) {
  return fmt::format(
      "Too few matches agree to fix a pose; {} points of the source and {} of the target have a descriptor. "
      "The scans may lack shape at this feature radius and voxel size.",
      features.source.points.size(), features.target.points.size());
}

}  // namespace backsight
