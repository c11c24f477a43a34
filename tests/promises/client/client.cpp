// A program as it was written against release 0.1. It must keep compiling and passing as it stands.

#include <cstdio>

#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/method/clique_stage.hpp"
#include "engine/method/sampler.hpp"
#include "engine/pipeline/pair_run.hpp"
#include "engine/pipeline/refine.hpp"
#include "engine/solvers/rigid_fit.hpp"
#include "engine/verdict/reasons.hpp"
#include "engine/verdict/tolerated_contradiction.hpp"

namespace released_client {

using namespace backsight;

Proposal propose(const PairInput& input, const CliqueOptions& options) {
  Proposal proposal{{}, false, {}};
  const FeaturePair features = extract_features(input, options, proposal.explanation);
  propose_from_cliques(
      features, match_features(input, features, options.max_queries, false), options,
      [](const PairedPoints& clique) { return fit_rigid(clique.source, clique.target); }, input.progress,
      proposal);
  return proposal;
}

int run(const char* source_file, const char* target_file) {
  const PreparedScan source(load_scan(source_file));
  const PreparedScan target(load_scans(target_file, Progress(), LoadOptions{}).at(0));
  const DescribedPairMethod<CliqueOptions> method("Cliques of matches.", describe_cliques<CliqueOptions>(),
                                                  propose);
  const PairRequest request{{{"cliques", "4"}}, Pose::Identity(), std::nullopt, StartPrior{}};
  const PairResult result = register_pair(source, target, method, request);
  if (!result.target_from_source || !result.fit.residuals) return 1;

  const PreparedPair pair(source, target, std::nullopt);
  const Pose local =
      Refiner(pair, false, {}).polish(to_local(*result.target_from_source, source.scan(), target.scan()));
  const Evidence evidence = final_evidence(pair, local);
  const Judgement judgement = judge(pair, Case{{local, evidence}, {}, 0, false});
  const auto [overlap, match_distance, residuals, precision] = measure_fit(pair.fine(), local, false);
  const CommonOptions common{false, true, std::nullopt, std::nullopt, 1};
  if (evidence.contradiction() > tolerated_contradiction(evidence) || !(overlap > 0) || !precision ||
      !common.refine || judgement.verdict != Verdict::kAligned || Wording::no_pose().code != "no_pose")
    return 1;
  std::printf("%s\n%s", name_of(adopt_pose(source, target, *result.target_from_source, {}).judgement.verdict),
              matrix_text(result.matrix_of(*result.target_from_source)).c_str());
  return 0;
}

}  // namespace released_client

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): the test then fails
  return argc == 3 ? released_client::run(argv[1], argv[2]) : 2;
}
