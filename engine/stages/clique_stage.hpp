#pragma once

#include "engine/solvers/paired_points.hpp"
#include "engine/stages/feature_stage.hpp"

namespace backsight {

/// What the options of every method that sifts its matches by a maximum clique derive from.
struct CliqueOptions : FeatureOptions {
  /// Fewer than without cliques, since the graph grows with the square of the matches.
  CliqueOptions() { max_queries = 3000; }

  std::optional<float> noise_bound;
  int cliques = 1;
  double clique_effort = 0.25;
  double time_limit = 10;

  float noise_bound_for(const FeaturePair& features) const { return noise_bound.value_or(features.voxel); }
};

template <class Options>
Description<Options> describe_cliques() {
  return describe_features<Options>()
      .template number<float>(static_cast<std::optional<float> Options::*>(&Options::noise_bound), 1e-6, 1e6,
                              {.key = "noise_bound",
                               .label = "Noise bound",
                               .help = "How far off a right match may be. Automatic is one voxel.",
                               .unit = kLengthUnit})
      .template number<int>(
          static_cast<int Options::*>(&Options::cliques), 1, 20,
          {.key = "cliques",
           .label = "Cliques",
           .help = "One is the published method. Each further clique is sought among the matches left over "
                   "and gives another pose to weigh, which helps in symmetric rooms."})
      .template number<double>(
          static_cast<double Options::*>(&Options::clique_effort), 0, 1e9,
          {.key = "clique_effort",
           .label = "Clique effort",
           .help = "The exact search for a clique stops after this much work, at the same place on every "
                   "run. Zero keeps the greedy clique.",
           .unit = "million steps",
           .advanced = true})
      .template number<double>(
          static_cast<double Options::*>(&Options::time_limit), 0.001, 86400,
          {.key = "time_limit",
           .label = "Time limit",
           .help = "The search for cliques stops after this long, with the largest so far.",
           .unit = "s",
           .advanced = true});
}

using CliqueEstimator = std::function<Pose(const PairedPoints& clique)>;

/// Adds a candidate for each clique of `matches`, and the layers and figures of the first.
void propose_from_cliques(const FeaturePair& features, std::vector<Match> matches,
                          const CliqueOptions& options, const CliqueEstimator& estimate,
                          const Progress& progress, Proposal& proposal);

}  // namespace backsight
