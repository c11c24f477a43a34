#include "engine/pipeline/target_pose.hpp"

#include <fmt/format.h>

#include "engine/core/stopwatch.hpp"
#include "engine/core/units.hpp"
#include "engine/pipeline/measurement.hpp"
#include "engine/precision/accuracy.hpp"
#include "engine/precision/precise_fit.hpp"
#include "engine/solvers/point_fit.hpp"
#include "engine/targets/layouts.hpp"
#include "engine/targets/limits.hpp"
#include "engine/verdict/limits.hpp"
#include "engine/verdict/tolerated_contradiction.hpp"

namespace backsight {
namespace {

/// Scanners on tripods are level to this, in radians, or their clouds will contradict the pose.
constexpr double kAboutLevel = 0.003;

/// A pose between local coordinates, and the points that give it.
struct TiedPose {
  Pose pose = Pose::Identity();
  std::vector<PointTie> ties;
  PoseCovariance covariance{};
  Evidence evidence{};
  double rms = 0;
};

class TieSolver {
 public:
  TieSolver(const PreparedScan& source, const PreparedScan& target, const PairRequest& request,
            const Progress& progress)
      : request_(request),
        progress_(progress),
        common_(request.common_options()),
        pair_(source, target, common_.resolution, progress) {}

  const PreparedPair& pair() const { return pair_; }
  bool keeps_level() const { return common_.keep_level; }
  Pose local(const Pose& between_files) const {
    return to_local(between_files, pair_.source().scan(), pair_.target().scan());
  }
  bool are_same(const Pose& first, const Pose& second) const {
    return separation(first, second, pair_.fine().source.spread()) < pair_.fine().voxel() / 2;
  }

  /// Least squares on the points, and on the surface in the directions that it holds firmly.
  TiedPose solve(const Pose& start, std::vector<PointTie> ties) const {
    constexpr double kSliding = 1e6;
    TiedPose tied{common_.keep_level ? without_tilt(start, pair_.fine().source.spread().centre) : start,
                  std::move(ties)};
    ContactFinder finder(pair_, progress_);
    const std::optional<PreciseFit> fit = fit_precisely(pair_, finder, tied.pose, common_.keep_level);
    const Eigen::Vector3d centre = fit ? fit->covariance.centre : in_target(tied.ties.front());
    Matrix6d normal = Matrix6d::Zero();
    Vector6d gradient = Vector6d::Zero();
    if (fit) {
      Matrix6d covariance = fit->covariance.matrix;
      covariance.diagonal().array() += 1e-12;
      const Constraint constraint = constraint_of(fit->contacts, common_.keep_level);
      for (size_t i = 0; i < 6 && constraint.holds[i] < kLeastHold; ++i)
        covariance += kSliding * std::pow(tied.ties.front().sigma, 2) * constraint.steps[i] *
                      constraint.steps[i].transpose();
      const Eigen::AngleAxisd turn(fit->target_from_source.linear() * tied.pose.linear().transpose());
      normal = covariance.llt().solve(Matrix6d::Identity());
      gradient = normal * (Vector6d() << turn.angle() * turn.axis(),
                           fit->target_from_source * (tied.pose.inverse() * centre) - centre)
                              .finished();
    }
    normal.diagonal().head<2>().array() +=
        common_.keep_level ? 1e20 : (tied.ties.size() < 3 ? std::pow(kAboutLevel, -2) : 1);
    for (const PointTie& tie : tied.ties) {
      const Eigen::Vector3d moved = tied.pose * in_source(tie);
      Eigen::Matrix<double, 3, 6> slope;
      slope << Eigen::Matrix3d::Identity().colwise().cross(moved - centre), Eigen::Matrix3d::Identity();
      normal += slope.transpose().lazyProduct(slope) / (tie.sigma * tie.sigma);
      gradient += slope.transpose() * (in_target(tie) - moved) / (tie.sigma * tie.sigma);
    }
    tied.covariance = {normal.llt().solve(Matrix6d::Identity()), centre};
    tied.pose = motion_about(centre, tied.covariance.matrix * gradient) * tied.pose;
    for (const PointTie& tie : tied.ties)
      tied.rms += (tied.pose * in_source(tie) - in_target(tie)).squaredNorm();
    tied.rms = std::sqrt(tied.rms / static_cast<double>(tied.ties.size()));
    tied.evidence = final_evidence(pair_, tied.pose);
    return tied;
  }

  /// The fewest points that give a pose prove nothing, so the clouds must agree; one more is its own check.
  bool is_borne_out(const TiedPose& tied) const {
    const Evidence& evidence = tied.evidence;
    const bool clouds_agree = evidence.agreeing > kJudgeLimits.least_agreement &&
                              evidence.agreeing * evidence.tightness() > kJudgeLimits.least_tight_agreement;
    const bool points_fit = std::ranges::all_of(tied.ties, [&](const PointTie& tie) {
      return (tied.pose * in_source(tie) - in_target(tie)).norm() < (kMatchLimits.deviations + 1) * tie.sigma;
    });
    const bool is_checked = tied.ties.size() > (common_.keep_level ? 2 : 3);
    // Rays that graze a tunnel's lining contradict even the true pose.
    const float tolerated =
        tied.ties.size() > 2 ? kMatchLimits.contradiction : tolerated_contradiction(evidence);
    return points_fit && (clouds_agree || is_checked) &&
           (evidence.agreeing < kJudgeLimits.next_to_nothing || evidence.contradiction() < tolerated);
  }

  /// Measures the pose as any other, and lets the points answer what the clouds leave open.
  PairResult result_of(const TiedPose& tied, const PairResult& first, const Reason& reason) const {
    const Stopwatch watch;
    PairRequest as_it_lies = request_.with(common_);
    as_it_lies.common->refine = false;
    PairResult result =
        adopt_pose(pair_.source(), pair_.target(),
                   to_files(tied.pose, pair_.source().scan(), pair_.target().scan()), as_it_lies, progress_);
    Judgement& judgement = result.judgement;
    std::erase_if(judgement.reasons, [](const Reason& each) {
      return each.code != reason_code::kChanged && each.code != reason_code::kMoved &&
             each.code != reason_code::kScannerEstimated && each.code != reason_code::kScannerUnknown;
    });
    judgement.reasons.insert(judgement.reasons.begin(), reason);
    judgement.verdict = Verdict::kAligned;
    judgement.rivals.clear();
    const Level& source = pair_.fine().source;
    const InstrumentFloor floor = instrument_floor(common_.instrument_millimetres, common_.instrument_seconds,
                                                   result.fit.residuals.value_or(Residuals()).median, source,
                                                   result.metres_per_unit.value_or(1));
    result.accuracy = accuracy_of(source, tied.pose, tied.pose, tied.covariance, floor);
    const Vector6d deviations = tied.covariance.matrix.diagonal().cwiseSqrt();
    result.fit.precision = {deviations.tail<3>(), to_degrees(1) * deviations.head<3>()};
    hold_to_tolerance(common_, result);
    result.explanation = first.explanation;
    Layer& layer = result.explanation.layers.emplace_back(Layer{
        reason.code == reason_code::kTargets ? "Targets" : "Point pairs", Layer::Kind::kPoints, {}, {}});
    for (const PointTie& tie : tied.ties) layer.target.emplace_back(in_target(tie).cast<float>());
    result.seconds = first.seconds;
    result.seconds.refine += watch.seconds();
    return result;
  }

 private:
  Eigen::Vector3d in_source(const PointTie& tie) const {
    return tie.in_source - pair_.source().scan().origin;
  }
  Eigen::Vector3d in_target(const PointTie& tie) const {
    return tie.in_target - pair_.target().scan().origin;
  }

  const PairRequest& request_;
  const Progress& progress_;
  CommonOptions common_;
  PreparedPair pair_;
};

/// Each match of the two scans' targets, as its ties and its pose between the files.
std::vector<std::pair<Pose, std::vector<PointTie>>> ways_to_match(
    const std::array<const PreparedScan*, 2>& scans, const std::array<std::span<const Target>, 2>& targets) {
  std::array<std::vector<Eigen::Vector3d>, 2> centres;
  std::array<std::vector<double>, 2> sigmas;
  for (size_t side = 0; side < 2; ++side) {
    const Scan& scan = scans[side]->scan();
    for (const Target& each : targets[side]) {
      centres[side].push_back(each.centre);
      sigmas[side].push_back(whole_sigma(each, scan.origin + scans[side]->viewpoint().position.cast<double>(),
                                         scan.metres_per_unit.value_or(1)));
    }
  }
  const auto slack = [&](size_t i, size_t k) {
    return are_alike(targets[0][i], targets[1][k])
               ? kMatchLimits.deviations * std::hypot(sigmas[0][i], sigmas[1][k])
               : -1;
  };
  std::vector<std::pair<Pose, std::vector<PointTie>>> ways;
  for (const LayoutMatch& match : match_layouts({centres[0], centres[1], slack, 0, kAboutLevel})) {
    std::vector<PointTie>& ties = ways.emplace_back(match.second_from_first, std::vector<PointTie>()).second;
    for (const auto& [i, k] : match.pairs)
      ties.push_back({centres[0][i], centres[1][k], std::hypot(sigmas[0][i], sigmas[1][k])});
  }
  return ways;
}

}  // namespace

double whole_sigma(const Target& target, const Eigen::Vector3d& scanner, double metres_per_unit) {
  return std::hypot(target.sigma, kMatchLimits.least_sigma / metres_per_unit,
                    kMatchLimits.radians * (target.centre - scanner).norm());
}

PairResult with_targets(PairResult result, const PreparedScan& source, const PreparedScan& target,
                        const std::array<std::span<const Target>, 2>& targets, const PairRequest& request,
                        const Progress& progress) {
  constexpr size_t kMostTried = 12;
  const auto ways = ways_to_match({&source, &target}, targets);
  if (ways.empty()) return result;
  const TieSolver solver(source, target, request, progress);
  const bool is_aligned = result.judgement.verdict == Verdict::kAligned;
  std::vector<TiedPose> sound;
  for (const auto& [pose, ties] : std::span(ways).first(std::min(ways.size(), kMostTried))) {
    // Two that match may do so by chance, and do not question clouds that are sure.
    if ((!sound.empty() && ties.size() < sound.front().ties.size()) || (is_aligned && ties.size() < 3)) break;
    const Pose start = solver.local(pose);
    if (!keeps_to_prior(solver.pair(), start, solver.local(request.start), request.prior)) continue;
    if (TiedPose tied = solver.solve(start, ties); solver.is_borne_out(tied))
      sound.push_back(std::move(tied));
  }
  if (sound.empty()) return result;
  const auto is_found_pose = [&](const TiedPose& each) {
    return is_aligned && solver.are_same(each.pose, solver.local(*result.target_from_source));
  };
  std::ranges::stable_sort(sound, std::greater(), [&](const TiedPose& each) {
    return std::pair(is_found_pose(each), each.evidence.score());
  });
  const TiedPose& best = sound.front();
  if (is_found_pose(best) && sound.size() > 1) return result;
  PairResult tied = solver.result_of(
      best, result,
      {reason_code::kTargets, fmt::format("{} targets constrain the pose, and fit to {}.", best.ties.size(),
                                          length_text(best.rms, result.metres_per_unit))});
  const Scan& from = source.scan();
  for (const TiedPose& other : std::span(sound).subspan(1))
    tied.judgement.rivals.push_back(
        {to_files(other.pose, from, target.scan()), 1,
         pose_error(other.pose, best.pose, solver.pair().fine().source.spread().centre)});
  // Three targets and clouds that agree are as good as clouds that are sure of another pose, and no better.
  if (is_aligned && !is_found_pose(best) && best.ties.size() < 4)
    tied.judgement.rivals.push_back({*result.target_from_source, 1,
                                     pose_error(solver.local(*result.target_from_source), best.pose,
                                                solver.pair().fine().source.spread().centre)});
  if (tied.judgement.rivals.empty() &&
      (ways.size() <= kMostTried || ways[kMostTried].second.size() < best.ties.size()))
    return tied;
  tied.judgement.reasons.front() = {"targets_ambiguous",
                                    "The targets match in more than one way, and the clouds allow each. Set "
                                    "them out unevenly, or add one."};
  tied.judgement.verdict = Verdict::kDoubtful;
  return tied;
}

PairResult with_picks(PairResult result, const PreparedScan& source, const PreparedScan& target,
                      std::vector<PointTie> picks, const PairRequest& request, const Progress& progress) {
  if (result.judgement.verdict == Verdict::kAligned || picks.size() < 2) return result;
  const TieSolver solver(source, target, request, progress);
  std::array<std::vector<Eigen::Vector3d>, 2> places;
  for (const PointTie& pick : picks) {
    places[0].push_back(pick.in_source);
    places[1].push_back(pick.in_target);
  }
  const std::optional<PointFit> fit = fit_points(places[0], places[1], solver.keeps_level());
  if (!fit || fit->is_level != solver.keeps_level()) return result;
  const auto count = static_cast<double>(picks.size());
  const double sigma = fit->rmse * std::sqrt(count / (3 * count - (fit->is_level ? 4 : 6)));
  // Rough picks are a start, and no measurement.
  if (sigma > solver.pair().fine().voxel() / 8) return result;
  for (PointTie& pick : picks) pick.sigma = std::max(pick.sigma, sigma);
  const TiedPose tied = solver.solve(solver.local(fit->motion), picks);
  if (!solver.is_borne_out(tied)) return result;
  return solver.result_of(
      tied, result,
      {reason_code::kPointPairs, fmt::format("{} point pairs constrain the pose, and fit to {}.",
                                             picks.size(), length_text(tied.rms, result.metres_per_unit))});
}

}  // namespace backsight
