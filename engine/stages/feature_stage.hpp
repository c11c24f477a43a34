#pragma once

#include "engine/method/method.hpp"

namespace backsight {

enum class DescriptorKind : uint8_t { kFpfh, kWhi16, kWhi36 };

/// What the options of every method that matches descriptors derive from.
struct FeatureOptions {
  DescriptorKind descriptor = DescriptorKind::kFpfh;
  std::optional<float> voxel;
  std::optional<float> radius;
  int max_queries = 5000;
};

template <class Options>
Description<Options> describe_features() {
  return Description<Options>()
      .template choice<DescriptorKind>(
          &Options::descriptor, {"fpfh", "whi16", "whi36"},
          {.key = "descriptor",
           .label = "Descriptor",
           .help = "Histograms of the angles between normals (FPFH), or a height image of 16 or 36 cells "
                   "(WHI), which needs no normals."})
      .template number<float>(
          static_cast<std::optional<float> Options::*>(&Options::radius), 1e-6, 1e6,
          {.key = "radius",
           .label = "Feature radius",
           .help = "How much of the surface around a point is described. Automatic is five voxels.",
           .unit = kLengthUnit})
      .template number<float>(
          static_cast<std::optional<float> Options::*>(&Options::voxel), 1e-6, 1e6,
          {.key = "voxel",
           .label = "Voxel size",
           .help = "Both scans are thinned to this. Automatic is a fifth of the feature radius if that is "
                   "set, or else the resolution.",
           .unit = kLengthUnit})
      .template number<int>(static_cast<int Options::*>(&Options::max_queries), 10, 10000,
                            {.key = "max_queries",
                             .label = "Points to match",
                             .help = "The most points of a scan that look for a partner in the other.",
                             .advanced = true});
}

template <class Options>
Description<Options>& describe_advanced_matching(Description<Options>& description) {
  return description.flag(&Options::advanced_matching,
                          {.key = "advanced_matching",
                           .label = "Advanced matching",
                           .help = "Keep only matches that are mutual and that form like triangles in both "
                                   "scans. Faster, but it may drop the few right ones."});
}

/// The points that have a descriptor worth matching, and a row for each.
struct Features {
  Points points;
  Descriptors descriptors;
};

struct FeaturePair {
  Features source;
  Features target;
  float voxel = 0;
};

/// Describes both scans, and adds the lengths that it used to `explanation`.
FeaturePair extract_features(const PairInput& input, const FeatureOptions& options, Explanation& explanation);

/// Nearest descriptors both ways or, if `advanced`, mutual ones that pass the tuple test, with repeats.
std::vector<Match> match_features(const PairInput& input, const FeaturePair& features, int max_queries,
                                  bool advanced);

/// Adds a layer, thinned to what can be drawn, and a figure that counts them all.
void explain_matches(const std::string& key, const std::string& label, const FeaturePair& features,
                     std::span<const Match> matches, Explanation& explanation);

/// The matches that a pose satisfies within `tolerance`.
std::vector<Match> inliers_of(const FeaturePair& features, std::span<const Match> matches,
                              const Pose& target_from_source, float tolerance);

/// The note for a method that is left with too few matches.
std::string too_few_matches(const FeaturePair& features);

}  // namespace backsight
