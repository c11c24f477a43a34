#include "engine/verdict/judge.hpp"

#include "engine/prepare/planar.hpp"
#include "engine/verdict/limits.hpp"
#include "engine/verdict/reason_codes.hpp"
#include "engine/verdict/reasons.hpp"
#include "engine/verdict/scale_check.hpp"
#include "engine/verdict/tolerated_contradiction.hpp"

namespace backsight {
namespace {

/// Most scanners are levelled, so between like poses the upright one is the better guess.
double upright_score(const Contender& contender) {
  return contender.evidence.score() / (contender.pose(2, 2) > std::cos(to_radians(kChoiceLimits.upright_tilt))
                                           ? kRivalLimits.contesting
                                           : 1);
}

/// Best first, without those that coincide with the chosen pose or with a better one.
std::vector<Contender> distinct_others(const Case& at_hand, const Level& source) {
  std::vector<Contender> others = at_hand.others;
  std::stable_sort(others.begin(), others.end(), [](const Contender& a, const Contender& b) {
    return upright_score(a) > upright_score(b);
  });
  std::vector<Contender> distinct;
  for (const Contender& other : others) {
    const auto is_near = [&](const Contender& each) {
      return separation(each.pose, other.pose, source.spread()) < kChoiceLimits.same_pose * source.voxel();
    };
    if (!is_near(at_hand.chosen) && std::none_of(distinct.begin(), distinct.end(), is_near))
      distinct.push_back(other);
  }
  return distinct;
}

/// A guessed scanner sees only some of the empty space, and in a merged map next to none. Like rooms then lie
/// on each other with little contradiction, and outscore a true pose that shares less.
bool may_hide_contradiction(const LevelPair& fine, const Evidence& evidence, bool has_free_space) {
  const auto is_known = [](const Level& level) {
    return level.viewpoint().basis == Viewpoint::Basis::kKnown;
  };
  const bool is_spotless = has_free_space ? evidence.contradiction() < kRivalLimits.spotless_contradiction
                                          : evidence.tightness() > kRivalLimits.spotless_tightness;
  return !is_spotless && !is_known(fine.source) && !is_known(fine.target) && !is_planar(fine.source);
}

std::optional<Reason> thin_fit(const LevelPair& fine, const Evidence& evidence, const Constraint& constraint,
                               bool has_free_space) {
  const JudgeLimits& limits = kJudgeLimits;
  if (evidence.agreeing < limits.least_agreement ||
      constraint.pairs < (is_planar(fine.source) ? limits.fewest_shared_in_plane : limits.fewest_shared))
    return Wording::little_overlap(evidence.agreeing);
  if (evidence.agreeing * evidence.tightness() <
      (has_free_space ? limits.least_tight_agreement : limits.least_tight_agreement_unchecked))
    return Wording::poor_fit();
  return std::nullopt;
}

}  // namespace

const char* name_of(Verdict verdict) {
  constexpr std::array<const char*, 3> kNames = {"aligned", "doubtful", "failed"};
  return kNames.at(static_cast<size_t>(verdict));
}

Evidence final_evidence(const PreparedPair& pair, const Pose& target_from_source) {
  return weigh_evidence(pair.fine(), pair.fine(), target_from_source, kJudgeLimits.scrutiny);
}

bool may_be_in_place(const PreparedPair& pair, const Pose& start) {
  const LevelPair& coarse = pair.coarse();
  return (FastPose(start) * coarse.source.viewpoint().position - coarse.target.viewpoint().position).norm() >
         coarse.voxel();
}

const Contender& choose(const PreparedPair& pair, const std::vector<Contender>& contenders,
                        const Pose& start) {
  const auto merit = [&](const Contender& each) {
    const Evidence& evidence = each.evidence;
    const double voxels_moved =
        separation(each.pose, start, pair.fine().source.spread()) / pair.fine().voxel();
    // Scans from two stations do not fit each other by chance as they lie, unless on a floor alone.
    const bool was_in_place = voxels_moved < kChoiceLimits.in_place && may_be_in_place(pair, start) &&
                              evidence.agreeing > kJudgeLimits.next_to_nothing &&
                              evidence.support > evidence.agreeing / kChoiceLimits.floor_alone &&
                              evidence.contradiction() < tolerated_contradiction(evidence);
    return upright_score(each) * (was_in_place ? kChoiceLimits.in_place_credit : 1.0) *
           (voxels_moved < kChoiceLimits.near_start ? 1 / kRivalLimits.contesting : 1);
  };
  return *std::max_element(contenders.begin(), contenders.end(),
                           [&](const Contender& a, const Contender& b) { return merit(a) < merit(b); });
}

Judgement judge(const PreparedPair& pair, const Case& at_hand) {
  const LevelPair& fine = pair.fine();
  const Evidence& evidence = at_hand.chosen.evidence;
  const bool has_free_space = fine.source.free_space() != nullptr || fine.target.free_space() != nullptr;
  const Wording say(pair.target().scan().metres_per_unit);

  Judgement judgement;
  judgement.verdict = Verdict::kAligned;
  judgement.agreement = evidence.agreeing;
  if (has_free_space) judgement.contradiction = evidence.contradiction();
  const auto object = [&](Verdict verdict, Reason reason) {
    judgement.verdict = std::max(judgement.verdict, verdict);
    judgement.reasons.push_back(std::move(reason));
  };
  if (evidence.agreeing < kJudgeLimits.next_to_nothing) {
    object(Verdict::kFailed, Wording::no_overlap());
    return judgement;
  }

  const double excess = evidence.contradiction() / tolerated_contradiction(evidence);
  const bool has_changed = excess > 1 && at_hand.excuses_contradiction;
  if (excess > 1 && !has_changed)
    object(excess > kJudgeLimits.failing_excess ? Verdict::kFailed : Verdict::kDoubtful,
           Wording::contradicted(evidence.contradiction()));

  const Constraint constraint = find_constraint(fine, at_hand.chosen.pose, kJudgeLimits.scrutiny.samples,
                                                kJudgeLimits.scrutiny.tolerance, at_hand.keep_level);
  judgement.weakest = constraint.weakest();
  judgement.is_loose = constraint.holds[0] < kLeastHold && !at_hand.excuses_weak_hold;
  if (const std::optional<Reason> reason = thin_fit(fine, evidence, constraint, has_free_space);
      reason && !at_hand.excuses_thin_fit)
    object(Verdict::kDoubtful, *reason);
  if (judgement.is_loose) object(Verdict::kDoubtful, Wording::loose(constraint));

  const bool is_wary = may_hide_contradiction(fine, evidence, has_free_space);
  bool is_contested = false;
  for (const Contender& other : distinct_others(at_hand, fine.source)) {
    const double strength = other.evidence.score() / std::max(evidence.score(), 1e-12F);
    if (strength < kRivalLimits.worth_showing) continue;
    judgement.rivals.push_back(
        {other.pose, strength, pose_error(other.pose, at_hand.chosen.pose, fine.source.spread().centre)});
    // Much agreement must not buy off contradiction where a clean pose exists: that is how symmetric twins
    // win.
    const bool is_cleaner =
        excess > kRivalLimits.suspect_excess &&
        other.evidence.contradiction() < evidence.contradiction() / kRivalLimits.cleaner &&
        other.evidence.agreeing > kJudgeLimits.least_agreement;
    const bool contests = strength > kRivalLimits.contesting || is_cleaner;
    const bool contests_thin_fit = evidence.agreeing < kRivalLimits.thin_agreement &&
                                   strength > kRivalLimits.contesting_if_thin && !is_planar(fine.source);
    if (is_contested ||
        !(contests || contests_thin_fit || (is_wary && strength > kRivalLimits.contesting_without_scanners)))
      continue;
    is_contested = !at_hand.rules_out || !at_hand.rules_out(other);
    if (!is_contested) continue;
    const Rival& rival = judgement.rivals.back();
    object(Verdict::kDoubtful,
           contests ? say.rival(rival)
                    : (contests_thin_fit ? say.rival_of_thin_fit(rival) : say.rival_without_scanners(rival)));
  }
  if (at_hand.unsettled_by > kJudgeLimits.settled * fine.voxel())
    object(Verdict::kDoubtful, say.unsettled(at_hand.unsettled_by));

  // Voxels merge the two faces of a model's walls, which makes its rooms larger. The precision stage tells.
  if (judgement.verdict == Verdict::kAligned && !pair.source().scan().is_model &&
      !pair.target().scan().is_model) {
    const double scale = best_fitting_scale(pair.coarse(), at_hand.chosen.pose);
    if (std::abs(scale - 1) > kJudgeLimits.largest_scale_error)
      object(Verdict::kDoubtful, Wording::unlike_scales(scale));
  }

  if (judgement.verdict == Verdict::kAligned)
    judgement.reasons.push_back(Wording::all_clear(has_free_space && !has_changed));
  if (has_changed) judgement.reasons.push_back(Wording::changed(evidence.contradiction()));
  for (const PreparedScan* scan : {&pair.source(), &pair.target()}) {
    if (scan->viewpoint().basis != Viewpoint::Basis::kKnown)
      judgement.reasons.push_back(Wording::weaker_check(scan->scan(), scan->viewpoint().basis));
  }
  return judgement;
}

void object_to(Judgement& judgement, Reason reason) {
  std::vector<Reason>& reasons = judgement.reasons;
  std::erase_if(reasons, [](const Reason& each) { return each.code == reason_code::kAllClear; });
  reasons.insert(judgement.verdict == Verdict::kAligned ? reasons.begin() : reasons.end(), std::move(reason));
  judgement.verdict = std::max(judgement.verdict, Verdict::kDoubtful);
}

}  // namespace backsight
