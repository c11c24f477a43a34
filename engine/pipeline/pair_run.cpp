#include "engine/pipeline/pair_run.hpp"

#include <tbb/parallel_invoke.h>

#include "engine/core/parallel.hpp"
#include "engine/core/stopwatch.hpp"
#include "engine/io/scan_units.hpp"
#include "engine/pipeline/measurement.hpp"
#include "engine/pipeline/refine.hpp"
#include "engine/pipeline/repeats.hpp"
#include "engine/pipeline/second_look.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/search/pose_search.hpp"
#include "engine/solvers/rigid_fit.hpp"
#include "engine/verdict/free_motions.hpp"
#include "engine/verdict/reasons.hpp"

namespace backsight {

namespace {

using Proposer = std::function<Proposal(const PairInput&)>;

std::vector<Contender> weigh_all(const PairInput& input, const std::vector<Pose>& poses,
                                 const std::function<Pose(const Pose&)>& improve) {
  // Enough to settle a tie between twins, and too little to overrule the scans where the prior is wrong.
  constexpr float kCreditAgainstPrior = 0.3F;
  std::vector<Contender> contenders(poses.size());
  for_each_index(poses.size(), 1, [&](size_t i) {
    contenders[i].pose = improve(poses[i]);
    contenders[i].evidence = final_evidence(input.pair, contenders[i].pose);
    if (!keeps_to_prior(input.pair, contenders[i].pose, input.start, input.prior))
      contenders[i].evidence.support *= kCreditAgainstPrior;
  });
  return contenders;
}

/// Along free directions ICP only follows noise. Scans that were in place stay where they lay in those.
Contender held_at_start(const PairInput& input, const Contender& chosen) {
  const LevelPair& fine = input.pair.fine();
  const Eigen::AngleAxisd turn(chosen.pose.linear() * input.start.linear().transpose());
  if (turn.angle() > to_radians(10) || !may_be_in_place(input.pair, input.start)) return chosen;
  const Constraint constraint = find_constraint(fine, chosen.pose, 2000, 0.5F, input.common.keep_level);
  Vector6d step;
  step << turn.angle() * turn.axis(),
      chosen.pose * (input.start.inverse() * constraint.centre) - constraint.centre;
  const Vector6d held = without_free_motions(step, constraint);
  if (held == step) return chosen;
  const Pose pose = motion_about(constraint.centre, held) * input.start;
  const Contender stayed{pose, final_evidence(input.pair, pose)};
  return stayed.evidence.score() > chosen.evidence.score() / 3 ? stayed : chosen;
}

/// A correction within the noise is none. The two poses are weighed at the scale of the residuals.
bool fits_no_better_than_start(const PairInput& input, const Pose& pose) {
  const LevelPair& fine = input.pair.fine();
  if (separation(pose, input.start, fine.source.spread()) > fine.voxel() / 4 ||
      !may_be_in_place(input.pair, input.start))
    return false;
  const std::optional<Residuals> residuals = measure_fit(fine, pose, input.common.keep_level).residuals;
  if (!residuals || !(residuals->median > 0)) return false;
  const Scrutiny close_look{4000, static_cast<float>(4 * residuals->median) / fine.voxel()};
  return weigh_evidence(fine, fine, input.start, close_look).support >=
         0.98F * weigh_evidence(fine, fine, pose, close_look).support;
}

/// The coarse level cannot tell the two sides of a thin wall apart, and may drag a good pose off.
Pose settled_from_afar(const PreparedPair& pair, const Refiner& refiner, const Pose& pose) {
  const Pose approached = refiner.settle(refiner.approach(pose));
  const Pose direct = refiner.settle(pose);
  return final_evidence(pair, direct).score() > 1.2F * final_evidence(pair, approached).score() ? direct
                                                                                                : approached;
}

/// A pose that other scans have decided has no rivals, and keeps even a correction within the noise.
enum class PoseOrigin : uint8_t { kMethod, kUser, kNetwork };

Case refine_and_choose(const PairInput& input, const Proposal& proposal, const Refiner& refiner,
                       SecondLook& look) {
  const CommonOptions& common = input.common;
  const Spread& source = input.pair.fine().source.spread();
  const bool refines_fully = common.refine && !common.refine_iterations;
  Case at_hand;
  at_hand.keep_level = common.keep_level;
  at_hand.others = weigh_all(input, proposal.candidates, [&](const Pose& pose) {
    if (refines_fully)
      return proposal.includes_rivals ? refiner.settle(pose) : settled_from_afar(input.pair, refiner, pose);
    if (common.refine) return refiner.iterate(pose, *common.refine_iterations);
    return common.keep_level ? without_tilt(pose, source.centre) : pose;
  });
  for (Contender& each : at_hand.others) {
    if (refines_fully && separation(each.pose, input.start, source) < 4 * input.pair.coarse().voxel())
      each = held_at_start(input, each);
  }
  // A start that is only a prior is no sign that the scans are in place.
  const bool is_rough = input.prior.knows != StartPrior::Knows::kNothing;
  at_hand.chosen = choose(input.pair, at_hand.others,
                          is_rough ? translation_by(Eigen::Vector3d::Constant(1e15)) : input.start);
  if (const Contender* const better = look.better_than_chosen(at_hand)) at_hand.chosen = *better;
  if (refines_fully) {
    at_hand.chosen.pose = refiner.polish(at_hand.chosen.pose);
    at_hand.chosen = held_at_start(input, at_hand.chosen);

  } else {
    at_hand.unsettled_by =
        separation(refiner.settle(refiner.approach(at_hand.chosen.pose)), at_hand.chosen.pose, source);
  }
  return at_hand;
}

/// The pose to publish: the precision stage's, unless the run was not to refine, or the scans were in place
/// already.
Pose published_pose(const PairInput& input, const Measurement& measurement, const Pose& chosen,
                    PoseOrigin origin) {
  if (!input.common.refine || input.common.refine_iterations) return chosen;
  const bool may_stay =
      origin != PoseOrigin::kNetwork && !input.common.keep_level && may_be_in_place(input.pair, input.start);
  const bool stays = may_stay && (measurement.has_run() ? measurement.is_no_better_than(input.start)
                                                        : fits_no_better_than_start(input, chosen));
  return stays ? input.start : measurement.pose();
}

/// No method gets a green for a pose whose rivals it never looked for.
Judgement judge_against_all(const PairInput& input, Case& at_hand, bool rivals_known, const Refiner& refiner,
                            SecondLook& look) {
  Judgement judgement = look.judge_closely(at_hand);
  if (rivals_known || judgement.verdict != Verdict::kAligned) return judgement;
  std::vector<Pose> found;
  for (const Contender& each :
       search_poses(input.pair, at_hand.chosen.pose, {.keep_level = at_hand.keep_level}, input.progress)
           .contenders)
    found.push_back(each.pose);
  for (const Contender& each :
       weigh_all(input, found, [&](const Pose& pose) { return refiner.settle(pose); }))
    at_hand.others.push_back(each);
  return look.judge_closely(at_hand);
}

void describe_pose(const PreparedPair& pair, const Pose& local, const PairRequest& request,
                   PairResult& result) {
  const Scan& source = pair.source().scan();
  const Scan& target = pair.target().scan();
  const LevelPair& fine = pair.fine();
  const Pose pose = to_files(local, source, target);
  result.target_from_source = pose;

  for (Rival& rival : result.judgement.rivals)
    rival.target_from_source = to_files(rival.target_from_source, source, target);
  if (result.judgement.weakest) result.judgement.weakest->centre += target.origin;

  const Eigen::Vector3d centre = source.origin + fine.source.spread().centre;
  result.moved = pose_error(pose, request.start, centre);
  if (result.own) result.own->refined_by = pose_error(pose, result.own->target_from_source, centre);
  if (!request.truth) return;
  const Viewpoint& eye = fine.source.viewpoint();
  const Eigen::Vector3d at =
      eye.basis == Viewpoint::Basis::kKnown ? source.origin + eye.position.cast<double>() : centre;
  result.error = pose_error(pose, *request.truth, at);
  result.euler_error_degrees = summed_euler_degrees(pose.linear(), request.truth->linear());
  if (result.own) result.own->error = pose_error(result.own->target_from_source, *request.truth, at);
}

PairResult run(const PreparedScan& source, const PreparedScan& target, const Proposer& propose,
               const PairRequest& request, const Progress& progress, PoseOrigin origin) {
  constexpr size_t kFewestSurfacePoints = 10;
  const CommonOptions common = request.common_options();
  PairResult result;
  result.start = request.start;
  result.source_origin = source.scan().origin;
  result.target_origin = target.scan().origin;
  result.metres_per_unit = target.scan().metres_per_unit;
  result.source_scale = source.scan().scale;
  result.target_scale = target.scan().scale;
  for (const PreparedScan* scan : {&source, &target}) check_registrable(scan->scan());
  Stopwatch watch;

  progress.report(0, "Preparing the scans");
  const PreparedPair pair(source, target, common.resolution, progress);
  result.resolution = pair.coarse().voxel();
  result.seconds.prepare = watch.lap();
  for (const PreparedScan* scan : {&source, &target}) {
    if (std::min(scan->level(pair.coarse().voxel()).surface().size(),
                 scan->level(pair.fine().voxel()).surface().size()) < kFewestSurfacePoints) {
      result.judgement.reasons.push_back(Wording::no_surface(scan->scan()));
      return result;
    }
  }

  progress.report(0.25, "Searching");
  PairInput input{pair, to_local(request.start, source.scan(), target.scan()), common,
                  progress.part(0.25, 0.8), request.prior};
  input.start.linear() = nearest_rotation(input.start.linear());
  input.common.keep_level |= is_planar(pair.fine().source) && is_planar(pair.fine().target);
  Proposal proposal = propose(input);
  std::erase_if(proposal.candidates, [](const Pose& pose) { return !pose.matrix().allFinite(); });
  result.explanation = std::move(proposal.explanation);
  result.seconds.propose = watch.lap();
  if (proposal.candidates.empty()) {
    result.judgement.reasons.push_back(proposal.failure.value_or(Wording::no_pose()));
    return result;
  }

  if (origin == PoseOrigin::kMethod)
    result.own = {to_files(proposal.candidates.front(), source.scan(), target.scan())};

  progress.report(0.8, "Refining");
  const Refiner refiner(pair, input.common.keep_level, progress);
  input.progress = progress.part(0.8, 0.9);
  SecondLook look(input);
  Case at_hand = refine_and_choose(input, proposal, refiner, look);
  std::optional<Measurement> measurement;
  tbb::parallel_invoke([&] { measurement.emplace(input, at_hand.chosen); },
                       [&] {
                         if (origin != PoseOrigin::kNetwork) prepare_for_repeats(pair, at_hand.chosen);
                       });
  at_hand.chosen.pose = published_pose(input, *measurement, at_hand.chosen.pose, origin);

  result.seconds.refine = watch.lap();

  progress.report(0.9, "Judging");
  input.progress = progress.part(0.9, 1);
  const Pose pose = at_hand.chosen.pose;
  tbb::parallel_invoke(
      [&] {
        result.judgement = judge_against_all(input, at_hand, proposal.includes_rivals, refiner, look);
        if (origin != PoseOrigin::kNetwork) look_for_repeats(input, at_hand, result.judgement);
      },
      [&] { result.fit = measure_fit(pair.fine(), pose, common.keep_level); },
      [&] {
        result.contradictions.source = contradicting_points(pair.coarse().source, pair.fine().target, pose);
      },
      [&] {
        result.contradictions.target =
            contradicting_points(pair.coarse().target, pair.fine().source, pose.inverse());
      });
  measurement->describe(pose, result);
  describe_pose(pair, pose, request, result);
  result.seconds.judge = watch.lap();
  return result;
}

}  // namespace

PairResult register_pair(const PreparedScan& source, const PreparedScan& target, const PairMethod& method,
                         const PairRequest& request, const Progress& progress) {
  validate(request.settings, method.parameters());
  return run(
      source, target, [&](const PairInput& input) { return method.propose(input, request.settings); },
      request, progress, PoseOrigin::kMethod);
}

PairResult adopt_pose(const PreparedScan& source, const PreparedScan& target, const Pose& target_from_source,
                      const PairRequest& request, const Progress& progress) {
  const auto given = [&](const PairInput& /*input*/) {
    return Proposal{{to_local(target_from_source, source.scan(), target.scan())}, false, {}};
  };
  return run(source, target, given, request, progress, PoseOrigin::kUser);
}

PairResult confirm_pose(const PreparedScan& source, const PreparedScan& target,
                        const Pose& target_from_source, const PairRequest& request,
                        const Progress& progress) {
  const auto approached = [&](const PairInput& input) {
    const Refiner refiner(input.pair, input.common.keep_level, input.progress);
    return Proposal{{refiner.approach(to_local(target_from_source, source.scan(), target.scan()))}, true, {}};
  };
  // A link that only repeated the network's pose would close every loop exactly.
  return run(source, target, approached, request, progress, PoseOrigin::kNetwork);
}

bool keeps_to_prior(const PreparedPair& pair, const Pose& pose, const Pose& start, const StartPrior& prior) {
  using Knows = StartPrior::Knows;
  if (prior.knows == Knows::kNothing) return true;
  const Eigen::Vector3d eye = pair.source().viewpoint().position.cast<double>();
  const Eigen::Vector3d other_eye = pair.target().viewpoint().position.cast<double>();
  const Eigen::Vector3d found = pose * eye - other_eye;
  const Eigen::Vector3d expected = start * eye - other_eye;
  if (prior.knows == Knows::kDistance) return std::abs(found.norm() - expected.norm()) <= prior.radius;
  return (found - expected).norm() <= prior.radius &&
         (prior.knows == Knows::kPosition || pose_error(pose, start).degrees < 45);
}

}  // namespace backsight
