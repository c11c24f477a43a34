#include "engine/pipeline/scale_search.hpp"

#include "engine/core/stopwatch.hpp"
#include "engine/pipeline/measurement.hpp"
#include "engine/pipeline/refine.hpp"
#include "engine/precision/accuracy.hpp"
#include "engine/precision/scale_fit.hpp"
#include "engine/verdict/reasons.hpp"
#include "engine/verdict/scale_check.hpp"
#include "engine/verdict/tolerated_contradiction.hpp"

namespace backsight {
namespace {

struct ScaleSearchLimits {
  /// The factor between two scales that are tried: the search finds a pose within about 4% of the true one.
  double step = 1.075;
  /// Steps to either side of the ratio of the scans' sizes, which is off where one shows more than the other:
  /// up to threefold.
  int steps = 15;
  /// Share that agrees: from here no other scale need be tried, and below the second a pose at one scale of
  /// many may be chance.
  double beyond_doubt = 0.3;
  double least_agreement = 0.12;
  /// As in `misfit_of`: a box-shaped room agrees with itself at many scales, but not to its noise.
  double exact_misfit = 2;
  /// Relative deviation beyond which the shared surface does not fix the scale, as a bare corner does not.
  double largest_deviation = 0.01;
};
constexpr ScaleSearchLimits kScaleSearchLimits;

struct ScaledPose {
  double scale = 1;
  double deviation = 1;
  /// For the source so scaled.
  Pose target_from_source = Pose::Identity();
  Evidence evidence{};
  double misfit = 0;

  bool is_beyond_doubt() const {
    return evidence.agreeing > kScaleSearchLimits.beyond_doubt &&
           evidence.contradiction() < tolerated_contradiction(evidence) / 2 &&
           deviation < kScaleSearchLimits.largest_deviation && misfit < kScaleSearchLimits.exact_misfit;
  }
};

/// Alternates between the pose and the scale: on voxels until those are content, then on the scans' own
/// points.
ScaledPose settle_scale(const Scan& source, const PreparedScan& target, ScaledPose at, bool keep_level,
                        const Progress& progress) {
  constexpr int kMostRounds = 8;
  constexpr double kVoxelsContent = 0.004;
  const double first_scale = at.scale;
  for (int round = 0; round < kMostRounds; ++round) {
    const PreparedScan scaled(scaled_scan(source, at.scale));
    const PreparedPair pair(scaled, target, {}, progress);
    const Refiner refiner(pair, keep_level, progress);
    const Pose local =
        refiner.settle(refiner.approach(to_local(at.target_from_source, scaled.scan(), target.scan())));
    at.evidence = final_evidence(pair, local);
    double factor = best_fitting_scale(pair.coarse(), local);
    Eigen::Vector3d pivot = local * pair.coarse().source.spread().centre;
    if (std::abs(factor - 1) < kVoxelsContent || round >= kMostRounds / 2) {
      ContactFinder finder(pair, progress);
      const ScaleFit fit = fit_scale(finder, local, pair.fine().voxel() / 2);
      factor = fit.scale;
      at.deviation = fit.deviation;
      at.misfit = fit.misfit;
    }
    // A scale farther off has a try of its own.
    if (!(std::abs(std::log(at.scale * factor / first_scale)) < 2 * std::log(kScaleSearchLimits.step))) break;
    const Pose pose = to_files(local, scaled.scan(), target.scan());
    pivot += target.scan().origin;
    at.target_from_source = make_pose(pose.linear(), pivot + factor * (pose.translation() - pivot));
    at.scale *= factor;
    if (at.deviation < 1 && std::abs(factor - 1) < at.deviation) break;
  }
  return at;
}

/// One, then from the ratio of the scans' sizes outwards.
std::vector<double> scales_to_try(const ScanPtr& source, const PreparedScan& target) {
  const double ratio = target.natural_voxel() / PreparedScan(source).natural_voxel();
  std::vector<double> scales = {1, ratio};
  for (int step = 1; step <= kScaleSearchLimits.steps; ++step) {
    for (const int side : {1, -1}) scales.push_back(ratio * std::pow(kScaleSearchLimits.step, side * step));
  }
  return scales;
}

/// Best first.
std::vector<ScaledPose> search_scales(const ScanPtr& source, const PreparedScan& target,
                                      const PairMethod& method, PairRequest request, bool keep_level,
                                      const Progress& progress) {
  request.common = request.common_options();
  request.common->precision_stage = false;
  const std::vector<double> scales = scales_to_try(source, target);
  std::vector<ScaledPose> settled;
  for (size_t i = 0; i < scales.size(); ++i) {
    progress.step(i, scales.size()).report(0, fmt::format("Trying the scale {:.3g}", scales[i]));
    // Far from the true scale the two may have no voxel size in common.
    const PreparedScan scaled(scaled_scan(*source, scales[i]));
    const double sizes = scaled.natural_voxel() / target.natural_voxel();
    if (std::max(sizes, 1 / sizes) >
        1.01 * std::pow(kScaleSearchLimits.step, kScaleSearchLimits.steps) * (i == 0 ? 2 : 1))
      continue;
    const PairResult result = register_pair(scaled, target, method, request, progress.silent());
    if (!result.target_from_source || result.judgement.agreement < kScaleSearchLimits.least_agreement / 2)
      continue;
    settled.push_back(settle_scale(*source, target, {scales[i], 1, *result.target_from_source}, keep_level,
                                   progress.silent()));
    if (settled.back().is_beyond_doubt()) return {settled.back()};
  }
  std::ranges::stable_sort(settled, std::greater(),
                           [](const ScaledPose& each) { return each.evidence.score(); });
  return settled;
}

}  // namespace

ScanPtr scaled_scan(const Scan& scan, double factor) {
  auto scaled = std::make_shared<Scan>(scan);
  scaled->scale *= factor;
  scaled->origin *= factor;
  if (scaled->scanner) *scaled->scanner *= factor;
  for (Point& point : scaled->points) point = (factor * point.cast<double>()).cast<float>();
  return scaled;
}

PairResult register_with_scale(const ScanPtr& source, const PreparedScan& target, const PairMethod* method,
                               const PairRequest& request, const Progress& progress) {
  const Stopwatch watch;
  const CommonOptions common = request.common_options();
  if (common.resolution) throw UsageError("a resolution cannot be set while the scale is fitted");
  std::vector<ScaledPose> found;
  if (method != nullptr) {
    found = search_scales(source, target, *method, request, common.keep_level, progress.part(0, 0.9));
  } else {
    found = {settle_scale(*source, target, {1, 1, request.start}, common.keep_level, progress)};
  }
  if (found.empty())
    return register_pair(PreparedScan(source), target, *method, request, progress.part(0.9, 1));
  const ScaledPose& best = found.front();
  const double searching = watch.seconds();
  PairResult result = adopt_pose(PreparedScan(scaled_scan(*source, best.scale)), target,
                                 best.target_from_source, request, progress.part(0.9, 1));
  result.scale = best.scale;
  result.seconds.propose += searching;
  result.explanation.figures.push_back(
      {"scale_deviation", "Scale, std. deviation", {1e6 * best.deviation}, "ppm"});

  const bool has_rival = std::ranges::any_of(found, [&](const ScaledPose& other) {
    return std::abs(std::log(other.scale / best.scale)) > std::log(kScaleSearchLimits.step) &&
           other.evidence.score() > best.evidence.score() / 2;
  });
  if (has_rival || best.deviation > kScaleSearchLimits.largest_deviation ||
      result.judgement.agreement < kScaleSearchLimits.least_agreement)
    object_to(result.judgement, Wording::scale_not_held());
  if (result.accuracy) allow_for_scale(2 * best.deviation, *result.accuracy);
  hold_to_tolerance(common, result);
  return result;
}

}  // namespace backsight
