#include "engine/solvers/icp.hpp"

#include "engine/method/method.hpp"

namespace backsight {
namespace {

struct IcpSettings {
  IcpCost cost = IcpCost::kPlane;
  RobustKernel kernel = RobustKernel::kGemanMcClure;
  std::optional<float> max_distance;
  std::optional<float> kernel_width;
  std::optional<float> voxel;
  int max_iterations = 50;
};

Description<IcpSettings> describe_icp() {
  return Description<IcpSettings>()
      .choice(&IcpSettings::cost, {"point", "plane", "generalized"},
              {.key = "cost",
               .label = "Cost",
               .help = "Point to point (Besl and McKay), point to plane (Chen and Medioni) or plane to plane "
                       "(Segal et al.)."})
      .number(&IcpSettings::max_distance, 1e-6, 1e6,
              {.key = "max_distance",
               .label = "Search distance",
               .help = "Points farther apart are not paired. Automatic is five times the resolution.",
               .unit = kLengthUnit})
      .choice(&IcpSettings::kernel, {"none", "huber", "cauchy", "geman-mcclure", "tukey"},
              {.key = "kernel",
               .label = "Robust kernel",
               .help = "How quickly a pair loses weight as its residual grows."})
      .number(&IcpSettings::kernel_width, 1e-6, 1e6,
              {.key = "kernel_width",
               .label = "Kernel width",
               .help = "Automatic narrows from the search distance to half a voxel.",
               .unit = kLengthUnit,
               .advanced = true})
      .number(&IcpSettings::voxel, 1e-6, 1e6,
              {.key = "voxel",
               .label = "Voxel size",
               .help = "Both scans are thinned to this. Automatic is half the resolution.",
               .unit = kLengthUnit,
               .advanced = true})
      .number(&IcpSettings::max_iterations, 1, 10000,
              {.key = "max_iterations",
               .label = "Iterations",
               .help = "The most iterations. It stops earlier when the pose has converged.",
               .advanced = true});
}

Proposal propose_icp(const PairInput& input, const IcpSettings& settings) {
  const LevelPair levels =
      settings.voxel ? input.pair.at(*settings.voxel, input.progress) : input.pair.fine();
  IcpOptions options;
  options.cost = settings.cost;
  options.kernel = settings.kernel;
  options.reach = settings.max_distance.value_or(5 * input.pair.coarse().voxel());
  options.first_width = settings.kernel_width.value_or(options.reach);
  options.last_width = settings.kernel_width.value_or(std::min(options.reach, levels.voxel() / 2));
  options.narrowing = 0.85F;
  options.keep_level = input.common.keep_level;
  options.max_iterations = settings.max_iterations;
  const IcpResult result = run_icp(levels.source.surface(), levels.target.surface(), levels.target.tree(),
                                   input.start, options, input.progress);

  Proposal proposal;
  proposal.explanation.figures.push_back(
      {"iterations", "Iterations", {static_cast<double>(result.iterations)}});
  if (result.iterations == 0) {
    proposal.explanation.notes.emplace_back(
        "No points lie within the search distance of each other. ICP needs a rough alignment to start from.");
  } else {
    proposal.candidates.push_back(result.target_from_source);
  }
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<IcpSettings> kMethod(
      "Iterative closest point refines an initial pose that is roughly right. It cannot find a pose without "
      "one.",
      describe_icp(), propose_icp);
  return kMethod;
}

}  // namespace backsight
