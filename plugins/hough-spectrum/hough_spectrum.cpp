#include "engine/core/parallel.hpp"
#include "engine/stages/spectrum_pipeline.hpp"

namespace backsight {
namespace {

struct HoughSpectrumOptions : SpectrumOptions {
  double angle_step = 0.5;
};

/// For each direction, the sum of the squared counts of the points' projections; less its mean, at unit
/// length.
std::vector<double> hough_spectrum(PlanSpan points, float bin, size_t steps, const Progress& progress) {
  const Eigen::AlignedBox2f bounds = bounds_of(points);
  steps_for(bounds.diagonal().norm(), bin, 0);
  const float middle = 1 + bounds.diagonal().norm() / bin / 2;
  std::vector<double> spectrum(steps);
  for_each_index(steps, 16, [&](size_t i) {
    progress.throw_if_cancelled();
    const auto angle =
        static_cast<float>(std::numbers::pi * static_cast<double>(i) / static_cast<double>(steps));
    const PlanPoint across = PlanPoint(std::cos(angle), std::sin(angle)) / bin;
    std::vector<int> counts(static_cast<size_t>(2 * middle) + 1);
    for (const PlanPoint& point : points)
      spectrum[i] += 2 * counts[static_cast<size_t>(middle + across.dot(point - bounds.center()))]++ + 1;
  });
  Eigen::Map<Eigen::VectorXd> values(spectrum.data(), std::ssize(spectrum));
  values.array() -= values.mean();
  values.normalize();
  return spectrum;
}

Proposal propose_by_hough_spectrum(const PairInput& input, const HoughSpectrumOptions& options) {
  const PlanPair plans(input.pair, options.sigma);
  if (plans.is_empty()) return no_walls_in_plan();
  const size_t steps = std::lround(180 / options.angle_step);
  SpectrumCurves curves{hough_spectrum(plans.source, plans.sigma, steps, input.progress),
                        hough_spectrum(plans.target, plans.sigma, steps, input.progress),
                        std::vector<double>(steps)};
  for (size_t turn = 0; turn < steps; ++turn) {
    for (size_t i = 0; i < steps; ++i)
      curves.correlation[turn] += curves.source[i] * curves.target[(i + turn) % steps];
  }
  return propose_from_turns(input, options, plans, peaks_among(curves.correlation, options.peaks), curves);
}

}  // namespace

const Method& plugin_method() {
  static const DescribedPairMethod<HoughSpectrumOptions> kMethod(
      "Finds the rotation from histograms of the points' projections (Censi et al. 2005), and then the "
      "translation. It is the baseline for the Angular Radon Spectrum.",
      describe_spectrum_options<HoughSpectrumOptions>().number(
          &HoughSpectrumOptions::angle_step, 0.05, 10,
          {.key = "angle_step",
           .label = "Angle step",
           .help =
               "The angle between the directions of projection. A histogram's bins are one point width wide.",
           .unit = "degrees",
           .advanced = true}),
      propose_by_hough_spectrum);
  return kMethod;
}

}  // namespace backsight
