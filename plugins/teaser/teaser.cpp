#include "engine/features/advanced_matching.hpp"
#include "engine/solvers/truncated_least_squares.hpp"
#include "engine/stages/clique_stage.hpp"

namespace backsight {
namespace {

struct TeaserOptions : CliqueOptions {
  bool advanced_matching = false;
  bool estimate_scale = false;
};

Description<TeaserOptions> describe_teaser() {
  Description<TeaserOptions> description = describe_cliques<TeaserOptions>();
  return describe_advanced_matching(description)
      .flag(
          &TeaserOptions::estimate_scale,
          {.key = "estimate_scale",
           .label = "Estimate scale",
           .help = "Vote for a scale before the clique, and report it. The pose stays rigid. The vote needs "
                   "many right matches; leave it off for laser scans.",
           .advanced = true});
}

/// Scales the source's features about their centre, where the rigid pose will then agree with the scaled one.
/// Returns the scale.
double apply_voted_scale(FeaturePair& features, std::span<const Match> matches, float noise_bound) {
  const double scale =
      vote_scale(paired_points(features.source.points, features.target.points, matches), noise_bound);
  const Point centre = spread_of(features.source.points).centre.cast<float>();
  for (Point& point : features.source.points) point = centre + static_cast<float>(scale) * (point - centre);
  return scale;
}

Proposal propose_teaser(const PairInput& input, const TeaserOptions& options) {
  Proposal proposal;
  Explanation& explanation = proposal.explanation;
  FeaturePair features = extract_features(input, options, explanation);
  const std::vector<Match> matches =
      without_repeats(match_features(input, features, options.max_queries, options.advanced_matching));
  const float noise_bound = options.noise_bound_for(features);
  const bool scales = options.estimate_scale && !matches.empty();
  const double scale = scales ? apply_voted_scale(features, matches, noise_bound) : 1;

  propose_from_cliques(
      features, matches, options,
      [&](const PairedPoints& clique) { return fit_truncated(clique, noise_bound, input.progress); },
      input.progress, proposal);

  if (scales) {
    explanation.figures.push_back({"scale", "Scale", {scale}});
    // Layers are drawn on the scan as it is.
    const Point centre = spread_of(features.source.points).centre.cast<float>();
    for (Layer& layer : explanation.layers) {
      for (Point& point : layer.source) point = centre + (point - centre) / static_cast<float>(scale);
    }
  }
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<TeaserOptions> kMethod(
      "TEASER++ (Yang, Shi and Carlone 2020) keeps the largest set of descriptor matches that agree, and "
      "solves for the rotation and then the translation. It needs no initial pose, and works even if nearly "
      "all matches are wrong.",
      describe_teaser(), propose_teaser);
  return kMethod;
}

}  // namespace backsight
