#include "engine/pipeline/measurement.hpp"

#include "engine/core/statistics.hpp"
#include "engine/precision/accuracy.hpp"
#include "engine/precision/calibration.hpp"
#include "engine/precision/limits.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/verdict/free_motions.hpp"
#include "engine/verdict/limits.hpp"
#include "engine/verdict/reason_codes.hpp"
#include "engine/verdict/reasons.hpp"

namespace backsight {
namespace {

/// Whether voxels that agree may have met by chance, which the scans' own points give away by their misfit.
bool may_fit_by_chance(const PreparedPair& pair, const Pose& pose, const Judgement& judgement, bool is_tight,
                       double misfit) {
  const SecondLookLimits& limits = kSecondLookLimits;
  if (is_tight && judgement.agreement < limits.chance_agreement && misfit > limits.chance_misfit) return true;
  // Along a tunnel, scanner on scanner matches best, and the pattern of the rays passes for a hold.
  constexpr float kSameSpotVoxels = 3;
  const LevelPair& coarse = pair.coarse();
  const bool is_same_spot =
      coarse.source.viewpoint().basis != Viewpoint::Basis::kNone &&
      (FastPose(pose) * coarse.source.viewpoint().position - coarse.target.viewpoint().position).norm() <
          kSameSpotVoxels * coarse.voxel();
  if (!is_same_spot || !judgement.weakest || misfit <= limits.noise_misfit) return false;
  const Eigen::Matrix3d& spread = coarse.target.spread().covariance;
  const Eigen::Vector3d& way = judgement.weakest->direction;
  const bool is_tube = way.dot(spread * way) > limits.tube_share * spread.trace();
  return judgement.weakest->hold < (is_tube ? limits.least_tube_hold : limits.least_hold);
}

}  // namespace

namespace {

/// Where distorted scans fit in several ways close to each other, the bounds take in all of them.
void allow_for_near_rivals(const Pose& pose, const std::vector<Rival>& rivals, const Level& source,
                           Accuracy& accuracy) {
  for (const Rival& rival : rivals) {
    const double apart = separation(rival.target_from_source, pose, source.spread());
    if (rival.strength < kRivalLimits.contesting || apart > kSecondLookLimits.same_place * source.voxel())
      continue;
    accuracy.degrees = std::max(accuracy.degrees, rival.difference.degrees);
    accuracy.distance = std::max(accuracy.distance, apart);
    accuracy.distance_at_range = std::max(accuracy.distance_at_range,
                                          apart + to_radians(rival.difference.degrees) * accuracy.range / 2);
  }
}

}  // namespace

Measurement::Measurement(const PairInput& input, const Contender& voxel_fit)
    : input_(input),
      pose_(voxel_fit.pose),
      is_tight_(voxel_fit.evidence.tightness() >= kSecondLookLimits.rough_fit) {
  const LevelPair& fine = input.pair.fine();
  if (!input.common.precision_stage || is_planar(fine.source) || is_planar(fine.target) ||
      voxel_fit.evidence.agreeing < kJudgeLimits.next_to_nothing)
    return;
  finder_.emplace(input.pair, input.progress);
  fit_ = fit_precisely(input.pair, *finder_, pose_, input.common.keep_level);
  if (!fit_) return;
  scale_ = fit_scale(*finder_, fit_->target_from_source, fine.voxel() / 2);
  pose_ = fit_->target_from_source;
}

bool Measurement::is_no_better_than(const Pose& other) const {
  constexpr double kShareOfNoise = 0.25;
  // Chi-square of six degrees of freedom, at 99%.
  constexpr double kSignificant = 16.8;
  if (!fit_) return false;
  const double apart = separation(pose_, other, input_.pair.fine().source.spread());
  const double noise = residuals_of(fit_->contacts).rmse;
  const auto& [matrix, centre] = fit_->covariance;
  const Eigen::AngleAxisd turn(pose_.linear() * other.linear().transpose());
  Vector6d step;
  step << turn.angle() * turn.axis(), pose_ * (other.inverse() * centre) - centre;
  return apart < kShareOfNoise * noise ||
         (apart < noise && step.dot(matrix.llt().solve(step)) < kSignificant);
}

PoseCovariance Measurement::covariance_for(const Fit& voxel_fit, const InstrumentFloor& floor) const {
  if (fit_)
    return {
        fit_->covariance.matrix + calibration_covariance(input_.pair, *fit_, floor, input_.common.keep_level),
        fit_->covariance.centre};

  // Centroids round off every curved surface, which their scatter does not show.
  const Level& source = input_.pair.fine().source;
  const double rounding = kSolveLimits.start_deviation * source.voxel();
  PoseCovariance covariance{Matrix6d::Zero(), pose_ * source.spread().centre};
  covariance.matrix.diagonal() << (to_radians(1) * voxel_fit.precision->degrees).array().square() +
                                      std::pow(rounding / source.spread().radius(), 2),
      voxel_fit.precision->shift.array().square() + rounding * rounding;
  return covariance;
}

void Measurement::describe_moved_ground(const Pose& published, PairResult& result) const {
  const double share =
      static_cast<double>(fit_->moved.size()) /
      static_cast<double>(fit_->contacts.size() + (fit_->is_mingled ? 0 : fit_->moved.size()));
  if (share < kChangeLimits.least_share || scale_.is_significant()) return;
  Layer layer{kMovedSurfaceLayer, Layer::Kind::kPoints, {}, {}};
  std::vector<float> sizes;
  const FastPose source_from_target(published.inverse());
  for (const SurfaceContact& contact : fit_->moved) {
    layer.source.push_back(source_from_target * contact.place);
    sizes.push_back(std::abs(contact.gap));
  }
  layer.source = spread_sample(layer.source, 1000);
  result.explanation.layers.push_back(std::move(layer));
  result.judgement.reasons.push_back(
      Wording(result.metres_per_unit).moved_surface(share, quantile(sizes, 0.5), fit_->is_mingled));
}

void Measurement::report_scale(Judgement& judgement) const {
  if (!scale_.is_significant() || has_code(judgement.reasons, reason_code::kScale)) return;
  if (std::abs(scale_.scale - 1) * input_.pair.fine().source.spread().radius() >
      kScaleLimits.dominant *
          std::max(input_.pair.source().raw_surface().noise(), input_.pair.target().raw_surface().noise())) {
    object_to(judgement, Wording::unlike_scales(scale_.scale));
  } else {
    judgement.reasons.push_back(Wording::unlike_scales(scale_.scale));
  }
}

void Measurement::describe(const Pose& published, PairResult& result) {
  Judgement& judgement = result.judgement;
  if (fit_) {
    if (const std::vector<SurfaceContact> contacts = finder_->at(published); !contacts.empty())
      result.fit.residuals = residuals_of(contacts);
    const Vector6d deviations = fit_->covariance.matrix.diagonal().cwiseSqrt();
    result.fit.precision = {deviations.tail<3>(), to_degrees(1) * deviations.head<3>()};
  }
  if (fit_ && judgement.verdict == Verdict::kAligned &&
      may_fit_by_chance(input_.pair, published, judgement, is_tight_, fit_->misfit))
    object_to(judgement, Wording::poor_fit());

  if (judgement.is_loose || judgement.verdict == Verdict::kFailed) result.fit.precision.reset();
  if (fit_ && judgement.verdict != Verdict::kFailed) describe_moved_ground(published, result);
  report_scale(judgement);

  const CommonOptions& common = input_.common;
  const Level& source = input_.pair.fine().source;
  const double metres_per_unit = result.metres_per_unit.value_or(1);
  if (result.fit.precision) {
    // Gaps beyond the noise show a distortion, of which the larger part bends both scans alike.
    constexpr double kMostDistortion = 2.5;
    // Without the stage only the median says anything of the noise: edges and clutter swell the rest.
    const double noise =
        fit_ ? residuals_of(fit_->contacts).rmse * std::clamp(fit_->misfit, 1.0, kMostDistortion)
             : result.fit.residuals->median;
    const InstrumentFloor floor = instrument_floor(common.instrument_millimetres, common.instrument_seconds,
                                                   noise, source, metres_per_unit);
    result.accuracy = accuracy_of(source, published, pose_, covariance_for(result.fit, floor), floor);
    allow_for_near_rivals(published, judgement.rivals, source, *result.accuracy);
  }
  if (result.accuracy && scale_.is_significant())
    allow_for_scale(std::abs(scale_.scale - 1), *result.accuracy);
  hold_to_tolerance(common, result);
}

void hold_to_tolerance(const CommonOptions& common, PairResult& result) {
  if (!common.pose_tolerance || result.judgement.verdict != Verdict::kAligned) return;
  const double tolerance = *common.pose_tolerance / result.metres_per_unit.value_or(1);
  if (!result.accuracy || result.accuracy->distance_at_range > tolerance)
    object_to(result.judgement, Wording(result.metres_per_unit).beyond_tolerance(tolerance, result.accuracy));
}

}  // namespace backsight
