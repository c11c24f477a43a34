#include "engine/verdict/judge.hpp"

#include "engine/verdict/reasons.hpp"

namespace backsight {
namespace {

constexpr Scrutiny kFinalScrutiny = {2000, 0.5F};

std::vector<Rival> rivals_of(const Case& at_hand, const Level& source) {
  constexpr double kWorthShowing = 0.2;
  std::vector<Contender> others = at_hand.others;
  std::stable_sort(others.begin(), others.end(), [](const Contender& a, const Contender& b) {
    return a.evidence.score() > b.evidence.score();
  });
  std::vector<Rival> rivals;
  for (const Contender& other : others) {
    const auto is_near = [&](const Pose& pose) {
      return separation(pose, other.pose, source.spread()) < 2 * source.voxel();
    };
    const double strength = other.evidence.score() / std::max(at_hand.chosen.evidence.score(), 1e-12F);
    if (strength < kWorthShowing || is_near(at_hand.chosen.pose)) continue;
    if (std::any_of(rivals.begin(), rivals.end(),
                    [&](const Rival& rival) { return is_near(rival.target_from_source); }))
      continue;
    rivals.push_back(
        {other.pose, strength, pose_error(other.pose, at_hand.chosen.pose, source.spread().centre)});
  }
  return rivals;
}

}  // namespace

const char* name_of(Verdict verdict) {
  constexpr std::array<const char*, 3> kNames = {"aligned", "doubtful", "failed"};
  return kNames.at(static_cast<size_t>(verdict));
}

Evidence final_evidence(const PreparedPair& pair, const Pose& target_from_source) {
  return weigh_evidence(pair.fine(), pair.fine(), target_from_source, kFinalScrutiny);
}

const Contender& choose(const PreparedPair& /*pair*/, const std::vector<Contender>& contenders,
                        const Pose& /*start*/) {
  return *std::max_element(contenders.begin(), contenders.end(), [](const Contender& a, const Contender& b) {
    return a.evidence.score() < b.evidence.score();
  });
}

Judgement judge(const PreparedPair& pair, const Case& at_hand) {
  const LevelPair& fine = pair.fine();
  const Evidence& evidence = at_hand.chosen.evidence;
  const Constraint constraint = find_constraint(fine, at_hand.chosen.pose, kFinalScrutiny.samples,
                                                kFinalScrutiny.tolerance, at_hand.keep_level);
  const Wording say(pair.target().scan().metres_per_unit);

  Judgement judgement;
  judgement.verdict = Verdict::kAligned;
  judgement.agreement = evidence.agreeing;
  if (fine.source.free_space() != nullptr || fine.target.free_space() != nullptr)
    judgement.contradiction = evidence.contradiction();
  judgement.rivals = rivals_of(at_hand, fine.source);
  const auto object = [&](Verdict verdict, Reason reason) {
    judgement.verdict = std::max(judgement.verdict, verdict);
    judgement.reasons.push_back(std::move(reason));
  };

  if (evidence.agreeing < 0.02) {
    object(Verdict::kFailed, Wording::no_overlap());
    return judgement;
  }
  judgement.weakest = constraint.weakest();
  judgement.is_loose = constraint.holds[0] < 0.01;
  if (evidence.contradiction() > 0.08)
    object(evidence.contradiction() > 0.15 ? Verdict::kFailed : Verdict::kDoubtful,
           Wording::contradicted(evidence.contradiction()));
  if (evidence.agreeing < 0.08 || constraint.pairs < 100)
    object(Verdict::kDoubtful, Wording::little_overlap(evidence.agreeing));
  if (judgement.is_loose) object(Verdict::kDoubtful, Wording::loose(constraint));
  if (!judgement.rivals.empty() && judgement.rivals.front().strength > 0.6)
    object(Verdict::kDoubtful, say.rival(judgement.rivals.front()));
  if (at_hand.unsettled_by > 0.25 * fine.voxel())
    object(Verdict::kDoubtful, say.unsettled(at_hand.unsettled_by));
  if (judgement.verdict == Verdict::kAligned)
    judgement.reasons.push_back(Wording::all_clear(judgement.contradiction.has_value()));
  return judgement;
}

}  // namespace backsight
