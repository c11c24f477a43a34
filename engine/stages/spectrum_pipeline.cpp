#include "engine/stages/spectrum_pipeline.hpp"

#include "engine/prepare/planar.hpp"
#include "engine/solvers/icp.hpp"

namespace backsight {
namespace {

Plot::Series over_half_turn(std::string name, const std::vector<double>& values) {
  Plot::Series series{std::move(name), false, {}, values};
  for (size_t i = 0; i < values.size(); ++i)
    series.x.push_back(180.0 * static_cast<double>(i) / static_cast<double>(values.size()));
  return series;
}

Points lifted(PlanSpan plan, const Level& level) {
  Points points;
  for (const PlanPoint& point : plan) points.emplace_back(point.x(), point.y(), level.spread().centre.z());
  return points;
}

ShiftLimits limits_for(const PairInput& input, const SpectrumOptions& options, const PlanPair& plans) {
  ShiftLimits limits{options.shift_tolerance.value_or(plans.shift_tolerance()), options.peaks > 1 ? 8U : 1U};
  if (input.prior.knows < StartPrior::Knows::kPosition) return limits;
  const Point eye = input.pair.source().viewpoint().position;
  const PlanPoint expected = (FastPose(input.start) * eye).head<2>();
  const PlanPoint radius = PlanPoint::Constant(static_cast<float>(input.prior.radius));
  limits.anchor = eye.head<2>();
  limits.window.emplace(expected - radius, expected + radius);
  return limits;
}

/// The count is flat within its tolerance, and the shared refinement expects rivals to be closer than that.
Pose drawn_in(const PairInput& input, const Pose& pose) {
  const LevelPair& fine = input.pair.fine();
  const IcpOptions options{.reach = 4 * fine.voxel(),
                           .first_width = 2 * fine.voxel(),
                           .last_width = fine.voxel() / 2,
                           .least_cosine = 0.7F,
                           .signed_normals = fine.has_signed_normals(),
                           .keep_level = true,
                           .max_iterations = 10,
                           .tolerance = 0.05F};
  return run_icp(fine.source.sample(500), fine.target.surface(), fine.target.tree(), pose, options,
                 input.progress)
      .target_from_source;
}

}  // namespace

Proposal propose_from_turns(const PairInput& input, const SpectrumOptions& options, const PlanPair& plans,
                            std::span<const TurnPeak> peaks, const SpectrumCurves& curves) {
  input.progress.report(0.6, "Searching for the translation");
  const LevelPair& coarse = input.pair.coarse();
  const PlanPoses found = best_shifts(plans.source, plans.target, both_ways(peaks),
                                      limits_for(input, options, plans), input.progress);
  Proposal proposal;
  for (const Pose& pose : found.poses) proposal.candidates.push_back(with_best_height(coarse, pose));
  // In 3D a plan shows too little to know every rival.
  proposal.includes_rivals =
      options.peaks > 1 && input.common.refine && is_planar(coarse.source) && is_planar(coarse.target);
  if (proposal.includes_rivals) {
    if (input.prior.knows >= StartPrior::Knows::kPosition) proposal.candidates.push_back(input.start);
    for (Pose& pose : proposal.candidates) pose = drawn_in(input, pose);
  }

  Explanation& explanation = proposal.explanation;
  Plot::Series tried{"Peaks tried", true, {}, {}};
  for (const TurnPeak& peak : peaks) {
    tried.x.push_back(to_degrees(peak.radians));
    tried.y.push_back(peak.height);
  }
  explanation.plots = {{"Spectra",
                        "Direction of the normal, degrees",
                        "Collinearity",
                        {over_half_turn("Source", curves.source), over_half_turn("Target", curves.target)}},
                       {"Correlation",
                        "Rotation, degrees",
                        "Correlation",
                        {over_half_turn("Correlation", curves.correlation), tried}}};
  explanation.figures = {{"correlation", "Correlation", {peaks.empty() ? 0 : peaks.front().height}},
                         {"matched_percent", "Matched in plan", {100 * found.matched_share}, "%"}};
  if (!is_planar(coarse.source))
    explanation.layers.push_back({"Walls in plan", Layer::Kind::kPoints, lifted(plans.source, coarse.source),
                                  lifted(plans.target, coarse.target)});
  if (!found.is_optimal)
    explanation.notes.emplace_back(
        "The search for the translation was cut short, so a better one may exist.");
  return proposal;
}

Proposal no_walls_in_plan() {
  return {{},
          false,
          {.layers = {},
           .plots = {},
           .figures = {},
           .notes = {"This method needs 2D scans, or levelled scans with walls."}}};
}

}  // namespace backsight
