#include "engine/stages/spectrum_pipeline.hpp"
#include "plugins/ars/anisotropic.hpp"
#include "plugins/ars/backends.hpp"

namespace backsight {
namespace {

struct ArsOptions : SpectrumOptions {
  enum class Kernels : uint8_t { kIsotropic, kAnisotropic };

  Kernels kernels = Kernels::kIsotropic;
  ars::Backend backend = ars::Backend::kFastest;
  int order = 32;
  double turn_tolerance = 0.5;
  double merge_tolerance = 0.1;
};

Description<ArsOptions> describe_ars() {
  return describe_spectrum_options<ArsOptions>()
      .choice(&ArsOptions::kernels, {"isotropic", "anisotropic"},
              {.key = "spectrum",
               .label = "Spectrum",
               .help = "Isotropic takes a round Gaussian for each point. Anisotropic merges the points into "
                       "fewer, elongated Gaussians."})
      .choice(&ArsOptions::backend, {"fastest", "projection", "vector", "scalar", "cuda"},
              {.key = "backend",
               .label = "Back end",
               .help = "For the isotropic spectrum: the projection, which forms no pairs, or the exact sum "
                       "over all pairs. Fastest chooses between projection and vector."})
      .number(&ArsOptions::order, 2, ars::kHighestOrder,
              {.key = "order",
               .label = "Order",
               .help = "The highest harmonic of the spectrum.",
               .advanced = true})
      .number(
          &ArsOptions::turn_tolerance, 0.01, 10,
          {.key = "turn_tolerance",
           .label = "Rotation tolerance",
           .help =
               "The branch and bound over the rotation stops at this width, and Newton's method takes over.",
           .unit = "degrees",
           .advanced = true})
      .number(
          &ArsOptions::merge_tolerance, 0.001, 0.9,
          {.key = "merge_tolerance",
           .label = "Merge tolerance",
           .help = "The normalised squared error up to which an anisotropic Gaussian may replace its points.",
           .advanced = true});
}

ars::BackendRun spectrum_of(PlanSpan points, double sigma, const ArsOptions& options,
                            const Progress& progress) {
  progress.report(0, "Computing the spectra");
  if (options.kernels == ArsOptions::Kernels::kIsotropic)
    return ars::isotropic_spectrum(options.backend, points, sigma, options.order, progress);
  const size_t steps = steps_for(bounds_of(points).diagonal().norm(), sigma, options.order);
  const std::vector<ars::Gaussian> mixture =
      ars::merged_gaussians(points, sigma, options.merge_tolerance, progress);
  return {ars::anisotropic_spectrum(mixture, steps, options.order, progress),
          "Back end: sampled anisotropic Gaussians."};
}

std::vector<double> curve_of(const Spectrum& series) {
  std::vector<double> curve(360);
  for (size_t i = 0; i < curve.size(); ++i)
    curve[i] = value_at(series, to_radians(static_cast<double>(i) / 2));
  return curve;
}

Proposal propose_by_ars(const PairInput& input, const ArsOptions& options) {
  const PlanPair plans(input.pair, options.sigma);
  if (plans.is_empty()) return no_walls_in_plan();
  const ars::BackendRun source = spectrum_of(plans.source, plans.sigma, options, input.progress.part(0, 0.3));
  const ars::BackendRun target =
      spectrum_of(plans.target, plans.sigma, options, input.progress.part(0.3, 0.6));
  const Spectrum correlation = correlation_of(source.spectrum, target.spectrum);
  Proposal proposal = propose_from_turns(
      input, options, plans, best_turns(correlation, to_radians(options.turn_tolerance), options.peaks),
      {curve_of(source.spectrum), curve_of(target.spectrum), curve_of(correlation)});
  proposal.explanation.notes.push_back(source.note);
  if (target.note != source.note) proposal.explanation.notes.push_back(target.note);
  return proposal;
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<ArsOptions> kMethod(
      "Finds the rotation from how collinear the points are in each direction, and then the translation "
      "(Fontana and Lodi Rizzini 2023). For 2D scans and maps, and levelled scans with walls.",
      describe_ars(), propose_by_ars);
  return kMethod;
}

}  // namespace backsight
