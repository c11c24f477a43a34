#include "engine/stages/clique_stage.hpp"

#include "engine/core/statistics.hpp"
#include "engine/core/stopwatch.hpp"
#include "engine/solvers/consensus.hpp"
#include "engine/solvers/maximum_clique.hpp"

namespace backsight {
namespace {

/// Both are sorted.
std::vector<Match> all_but(const std::vector<Match>& matches, const std::vector<Match>& spent) {
  std::vector<Match> rest;
  std::set_difference(matches.begin(), matches.end(), spent.begin(), spent.end(), std::back_inserter(rest));
  return rest;
}

}  // namespace

void propose_from_cliques(const FeaturePair& features, std::vector<Match> matches,
                          const CliqueOptions& options, const CliqueEstimator& estimate,
                          const Progress& progress, Proposal& proposal) {
  constexpr size_t kSmallestClique = 3;
  const PointSpan source = features.source.points;
  const PointSpan target = features.target.points;
  const float tolerance = 2 * options.noise_bound_for(features);
  Explanation& explanation = proposal.explanation;
  std::sort(matches.begin(), matches.end());
  explain_matches("matches", "Matches", features, matches, explanation);

  const Stopwatch watch;
  for (int round = 0; round < options.cliques; ++round) {
    progress.report(0.6 + 0.4 * round / options.cliques, "Searching for a clique");
    // Matches that share a point are not joined: they cannot both be right.
    const LargestClique found = maximum_clique(
        compatibility_of(source, target, matches, tolerance, 0),
        {static_cast<uint64_t>(1e6 * options.clique_effort), options.time_limit - watch.seconds()}, progress);
    const bool is_late = found.ending == LargestClique::Ending::kOutOfTime;
    if (is_late) {
      explanation.notes.emplace_back(
          "The time limit stopped the search for a clique. A larger one may exist, and another run may "
          "differ.");
    }
    if (found.members.size() < kSmallestClique) break;
    const std::vector<Match> clique = pick(matches, found.members);
    const Pose pose = estimate(paired_points(source, target, clique));
    proposal.candidates.push_back(pose);
    if (round == 0) {
      explain_matches("clique", "Clique", features, clique, explanation);
      explain_matches("inliers", "Inliers", features, inliers_of(features, matches, pose, tolerance),
                      explanation);
      explanation.figures.push_back({"clique_proved",
                                     "Clique proved largest",
                                     {found.ending == LargestClique::Ending::kProved ? 1.0 : 0.0}});
    }
    if (is_late) break;
    // Near misses go too, or they would form the same pose again.
    matches = all_but(all_but(matches, clique), inliers_of(features, matches, pose, 2 * tolerance));
  }
  if (proposal.candidates.empty()) explanation.notes.push_back(too_few_matches(features));
}

}  // namespace backsight
