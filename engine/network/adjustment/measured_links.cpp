#include "engine/network/adjustment/measured_links.hpp"

#include "engine/network/pair_sweep.hpp"
#include "engine/precision/limits.hpp"
#include "engine/prepare/planar.hpp"

namespace backsight {
namespace {

/// A motion that the surface leaves free has this many times the variance of the start: next to no weight.
constexpr double kSlidingVariance = 1e4;

Matrix6d round_covariance(double deviation, double lever) {
  Matrix6d covariance = deviation * deviation * Matrix6d::Identity();
  covariance.topLeftCorner<3, 3>() /= lever * lever;
  return covariance;
}

void hold_as_it_lies(const StationSet& stations, const Judgement& judgement, double deviation,
                     MeasuredLink& measured) {
  const Spread& spread = stations.spread(measured.source);
  const double lever = std::max(spread.radius(), deviation);
  measured.covariance = {round_covariance(deviation, lever), measured.target_from_source * spread.centre};
  if (!judgement.is_loose || !judgement.weakest) return;
  Vector6d motion = Vector6d::Zero();
  motion.segment<3>(judgement.weakest->is_turn ? 0 : 3) =
      judgement.weakest->direction * deviation / (judgement.weakest->is_turn ? lever : 1);
  measured.covariance.matrix += kSlidingVariance * motion * motion.transpose();
}

MeasuredLink measure_link(const StationSet& stations, const Link& link, MeasuredLink measured,
                          const Progress& progress) {
  // No link is trusted beyond this share of its residuals, however many points it has.
  constexpr double kLeastDeviation = 0.02;
  const HeldPair pair = stations.pair(link.source, link.target);
  const Level& source = pair.fine().source;
  const bool keep_level = stations.options().keep_level;
  const double start_deviation = kSolveLimits.start_deviation * source.voxel();
  std::optional<PreciseFit> fit;
  if (stations.wants_precision() && !is_planar(source)) {
    ContactFinder finder(pair, progress);
    fit = fit_precisely(pair, finder, measured.target_from_source, keep_level);
  }
  const double rmse =
      fit ? residuals_of(fit->contacts).rmse : link.result->fit.residuals.value_or(Residuals()).rmse;
  measured.floor =
      instrument_floor(stations.common().instrument_millimetres, stations.common().instrument_seconds, rmse,
                       source, stations.metres_per_unit());
  if (!fit) {
    hold_as_it_lies(stations, link.result->judgement, start_deviation, measured);
    return measured;
  }
  // Along a tunnel, the pattern of the rays passes for a faint hold. Targets know better.
  const Constraint constraint = constraint_of(fit->contacts, keep_level);
  for (size_t i = 0; i < 6 && constraint.holds[i] < kLeastHold && !stations[link.source].targets.empty() &&
                     !stations[link.target].targets.empty();
       ++i)
    fit->covariance.matrix +=
        start_deviation * start_deviation * constraint.steps[i] * constraint.steps[i].transpose();
  measured.is_measured = true;
  measured.target_from_source = fit->target_from_source;
  measured.calibration = calibration_effect(pair, *fit, keep_level);
  measured.covariance = fit->covariance;
  measured.covariance.matrix +=
      kSlidingVariance * MotionModel(fit->contacts, keep_level, start_deviation).left_free +
      round_covariance(kLeastDeviation * rmse + 1e-5 * source.voxel(), source.spread().radius());
  return measured;
}

void add_missing_ties(const StationSet& stations, const Assembly& assembly,
                      std::vector<MeasuredLink>& measured) {
  std::vector<size_t> part_of(stations.size());
  std::iota(part_of.begin(), part_of.end(), 0);
  const auto joins = [&](size_t first, size_t second) {
    const std::array parts = {part_of[first], part_of[second]};
    if (parts[0] != parts[1]) std::ranges::replace(part_of, parts[0], parts[1]);
    return parts[0] != parts[1];
  };
  for (const MeasuredLink& each : measured) joins(each.source, each.target);
  for (const Assembly::Bond& bond : assembly.bonds) {
    if (!joins(bond.source, bond.target)) continue;
    measured.push_back(
        {bond.link, bond.source, bond.target, assembly.target_from_source(bond.source, bond.target)});
    hold_as_it_lies(stations, {}, stations.natural_voxel(bond.source), measured.back());
  }
}

}  // namespace

std::vector<MeasuredLink> measure_links(const StationSet& stations, const std::vector<Link>& links,
                                        const std::vector<size_t>& used, const Assembly& assembly,
                                        const Progress& progress) {
  std::vector<StationPair> ends;
  ends.reserve(used.size());
  for (const size_t link : used) ends.emplace_back(links[link].source, links[link].target);
  std::vector<MeasuredLink> measured(used.size());
  sweep_pairs(ends, "Measuring link", progress, [&](size_t i, const Progress& quiet) {
    const auto [source, target] = ends[i];
    measured[i] = measure_link(stations, links[used[i]],
                               {used[i], source, target, assembly.target_from_source(source, target)}, quiet);
  });
  add_missing_ties(stations, assembly, measured);
  return measured;
}

}  // namespace backsight
