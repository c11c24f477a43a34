#include "engine/features/advanced_matching.hpp"
#include "engine/solvers/geman_mcclure.hpp"
#include "engine/stages/feature_stage.hpp"

namespace backsight {
namespace {

struct FgrOptions : FeatureOptions {
  bool advanced_matching = true;
  std::optional<float> kernel_width;
  FitStep step = FitStep::kClosedForm;
};

Description<FgrOptions> describe_fgr() {
  Description<FgrOptions> description = describe_features<FgrOptions>();
  return describe_advanced_matching(description)
      .number(&FgrOptions::kernel_width, 1e-6, 1e6,
              {.key = "kernel_width",
               .label = "Kernel width",
               .help = "The kernel narrows from the size of the scans to this. Automatic is one voxel.",
               .unit = kLengthUnit,
               .advanced = true})
      .choice(&FgrOptions::step, {"closed-form", "linearised"},
              {.key = "step",
               .label = "Step",
               .help = "Solve each weighted fit exactly, or take one Gauss-Newton step as published.",
               .advanced = true});
}

Proposal propose_fgr(const PairInput& input, const FgrOptions& options) {
  constexpr size_t kFewestMatches = 10;
  Proposal proposal;
  Explanation& explanation = proposal.explanation;
  const FeaturePair features = extract_features(input, options, explanation);
  // The repeats count as weights in the fit.
  const std::vector<Match> matches =
      match_features(input, features, options.max_queries, options.advanced_matching);
  const std::vector<Match> distinct = without_repeats(matches);
  explain_matches("matches", "Matches", features, distinct, explanation);
  if (distinct.size() < kFewestMatches) {
    explanation.notes.push_back(too_few_matches(features));
    return proposal;
  }

  input.progress.report(0.8, "Fitting the pose");
  const float width = options.kernel_width.value_or(features.voxel);
  const Pose pose = fit_geman_mcclure(paired_points(features.source.points, features.target.points, matches),
                                      width, options.step, input.progress);
  explain_matches("inliers", "Inliers", features, inliers_of(features, distinct, pose, 2 * width),
                  explanation);
  proposal.candidates.push_back(pose);
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<FgrOptions> kMethod(
      "Fast Global Registration (Zhou et al. 2016) fits one pose to all descriptor matches under a narrowing "
      "robust kernel. It needs no initial pose and is quick, but needs a good overlap.",
      describe_fgr(), propose_fgr);
  return kMethod;
}

}  // namespace backsight
