#include "plugins/bayesian-icp/chain.hpp"
#include "plugins/bayesian-icp/posterior.hpp"

namespace backsight {
namespace {

enum class ChainForm : uint8_t { kCalibrated, kPublished };

struct BayesianIcpOptions {
  ChainForm form = ChainForm::kCalibrated;
  std::optional<float> max_distance;
  int steps = 2000;
  int batch = 150;
  double step_size = 1;
};

Description<BayesianIcpOptions> describe_bayesian_icp() {
  return Description<BayesianIcpOptions>()
      .choice(&BayesianIcpOptions::form, {"calibrated", "published"},
              {.key = "form",
               .label = "Form",
               .help = "Calibrated takes the noise from the residuals, so that its intervals can be trusted. "
                       "Published assumes noise as large as the scans."})
      .number(&BayesianIcpOptions::max_distance, 1e-6, 1e6,
              {.key = "max_distance",
               .label = "Search distance",
               .help = "Points farther apart are not paired. Automatic is five times the resolution or, in "
                       "the published form, the radius of the scans.",
               .unit = kLengthUnit})
      .number(&BayesianIcpOptions::steps, 10, 200000,
              {.key = "steps",
               .label = "Steps",
               .help = "The length of the Markov chain. Its first half is discarded as burn-in."})
      .number(&BayesianIcpOptions::batch, 10, 10000,
              {.key = "batch",
               .label = "Batch size",
               .help = "Points drawn for each step's gradient.",
               .advanced = true})
      .number(&BayesianIcpOptions::step_size, 0.001, 10,
              {.key = "step_size",
               .label = "Step size",
               .help = "A multiple of the usual step. Longer steps explore faster and overstate the spread.",
               .advanced = true});
}

double radius_about_centre(const Level& level) {
  double radius = 0;
  for (const Point& point : level.surface().points)
    radius = std::max(radius, (point.cast<double>() - level.spread().centre).norm());
  return radius;
}

Proposal propose_bayesian_icp(const PairInput& input, const BayesianIcpOptions& options) {
  const LevelPair& levels = input.pair.fine();
  const double unit = std::max(radius_about_centre(levels.source), radius_about_centre(levels.target));
  // The published chain takes steps so long that it would leave a shorter reach.
  const float reach =
      options.form == ChainForm::kPublished ? static_cast<float>(unit) : 5 * input.pair.coarse().voxel();
  const ChainSettings settings{options.steps, options.batch, options.step_size,
                               options.max_distance.value_or(reach), unit};
  input.progress.report(0, "Sampling poses");
  const std::vector<Pose> chain = options.form == ChainForm::kCalibrated
                                      ? run_calibrated_chain(input, settings)
                                      : run_published_chain(input, settings);
  Proposal proposal;
  if (chain.size() < 4) {
    proposal.explanation.notes.emplace_back(
        "Too few points lie within the search distance of each other. Bayesian ICP needs a rough alignment "
        "to "
        "start from.");
    return proposal;
  }
  const Posterior posterior(std::span<const Pose>(chain).subspan(chain.size() / 2),
                            levels.source.spread().centre);
  proposal.candidates.push_back(posterior.mean);
  proposal.explanation = posterior.explain(input.pair.target().scan().origin);
  if (options.form == ChainForm::kPublished) {
    proposal.explanation.notes.emplace_back(
        "The published form does not scale its spread to the scans' noise. Compare its directions, not its "
        "size.");
  }
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<BayesianIcpOptions> kMethod(
      "Bayesian ICP (Maken, Ramos and Ott 2020) samples the poses that fit and reports their covariance. "
      "Like ICP, it needs an initial pose that is roughly right.",
      describe_bayesian_icp(), propose_bayesian_icp);
  return kMethod;
}

}  // namespace backsight
