#include "engine/pipeline/repeats.hpp"

#include <tbb/parallel_invoke.h>

#include "engine/pipeline/pair_run.hpp"
#include "engine/pipeline/refine.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/search/other_places.hpp"
#include "engine/verdict/changes.hpp"
#include "engine/verdict/limits.hpp"
#include "engine/verdict/reason_codes.hpp"
#include "engine/verdict/reasons.hpp"

namespace backsight {
namespace {

bool may_repeat(const PreparedPair& pair, const Contender& chosen) {
  return chosen.evidence.tightness() >= kRepeatLimits.tightness && pair.fine().has_signed_normals() &&
         !is_planar(pair.fine().source);
}

/// The other places that the source of an aligned pair may have.
class RepeatSearch {
 public:
  RepeatSearch(const PairInput& input, const Contender& chosen)
      : input_(input),
        pair_(input.pair),
        chosen_(chosen),
        refiner_(pair_, input.common.keep_level, input.progress),
        things_(things_moved(chosen.pose)) {}

  bool have_things_moved() const { return things_ > 0; }

  void add_shifted(std::vector<Contender>& others) const {
    for (const Pose& rough : shifted_poses(pair_.coarse(), chosen_.pose, kRepeatLimits.shifts)) {
      const bool is_storey = is_storey_away(rough);
      if (!is_storey && !is_promising(weigh_evidence(pair_.fine(), pair_.fine(), rough, {256, 1}))) continue;
      // So little is shared between storeys that a refinement would wander.
      const Pose pose = is_storey ? rough : refiner_.settle(rough);
      others.push_back({pose, final_evidence(pair_, pose)});
    }
  }

  /// Things that would have to have moved are worth a search at every heading.
  void add_turned(std::vector<Contender>& others) const {
    if (things_ == 0) return;
    for (const Contender& rough : search_within(pair_, {}, input_.common.keep_level, input_.progress)) {
      if (!is_promising(rough.evidence) || !is_elsewhere(rough.pose)) continue;
      const Pose pose = refiner_.settle(rough.pose);
      others.push_back({pose, final_evidence(pair_, pose)});
    }
  }

  bool contests(const Contender& other) const {
    const RepeatLimits& limits = kRepeatLimits;
    const Evidence& evidence = other.evidence;
    if (!is_elsewhere(other.pose) || !keeps_to_prior(pair_, other.pose, input_.start, input_.prior) ||
        evidence.tightness() < limits.tightness)
      return false;
    const bool is_turned = pose_error(other.pose, chosen_.pose).degrees > limits.turn;
    if (!is_turned && is_storey_away(other.pose))
      return evidence.agreeing > limits.between_storeys && evidence.contradiction() < limits.contradiction;
    if (evidence.agreeing < kJudgeLimits.least_agreement || evidence.contradiction() > limits.contradiction)
      return false;
    const double hold = find_constraint(pair_.fine(), other.pose, kJudgeLimits.scrutiny.samples,
                                        kJudgeLimits.scrutiny.tolerance, input_.common.keep_level)
                            .holds[0];
    if (hold < (is_turned ? kLeastHold : limits.weak_hold)) return false;
    const float things = things_moved(other.pose);
    return is_turned || hold < kLeastHold ? things == 0 && things_ > 0 : things <= things_;
  }

 private:
  bool is_promising(const Evidence& glance) const {
    constexpr float kMostRoughContradiction = 0.06F;
    if (glance.contradiction() > kMostRoughContradiction) return false;
    return things_ > 0 ? glance.agreeing > kJudgeLimits.least_agreement / 2
                       : glance.agreeing > kJudgeLimits.least_agreement &&
                             glance.support > kJudgeLimits.next_to_nothing;
  }

  float things_moved(const Pose& pose) const {
    return find_changes(pair_.source(), pair_.target(), pose).count();
  }

  bool is_elsewhere(const Pose& pose) const {
    const Level& source = pair_.fine().source;
    return pose_error(pose, chosen_.pose, source.spread().centre).distance >
           kSecondLookLimits.same_place * source.voxel();
  }

  /// In metres, from the target's scanner to the source's.
  Eigen::Vector3d way_at(const Pose& pose) const {
    return (FastPose(pose) * pair_.source().viewpoint().position - pair_.target().viewpoint().position)
               .cast<double>() *
           pair_.target().scan().metres_per_unit.value_or(1);
  }

  /// Whether the chosen pose has both scanners on one spot, and this one has them above each other.
  bool is_storey_away(const Pose& pose) const {
    const Eigen::Vector3d way = way_at(pose);
    return way_at(chosen_.pose).norm() < kRepeatLimits.one_spot &&
           way.head<2>().norm() < kRepeatLimits.one_spot && std::abs(way.z()) > kRepeatLimits.lowest_storey;
  }

  const PairInput& input_;
  const PreparedPair& pair_;
  const Contender& chosen_;
  Refiner refiner_;
  float things_;
};

}  // namespace

void prepare_for_repeats(const PreparedPair& pair, const Contender& chosen) {
  if (!may_repeat(pair, chosen)) return;
  tbb::parallel_invoke([&] { pair.source().range_image(); }, [&] { pair.target().range_image(); });
}

void look_for_repeats(const PairInput& input, const Case& at_hand, Judgement& judgement) {
  const PreparedPair& pair = input.pair;
  const Level& source = pair.fine().source;
  const Contender& chosen = at_hand.chosen;
  const bool was_in_place =
      input.prior.knows == StartPrior::Knows::kNothing && may_be_in_place(pair, input.start) &&
      separation(chosen.pose, input.start, source.spread()) < kChoiceLimits.in_place * source.voxel();
  if (judgement.verdict != Verdict::kAligned || !may_repeat(pair, chosen)) return;
  const RepeatSearch search(input, chosen);
  // A few cars can stay within the allowance for contradiction, which is meant for foliage and noise.
  if (search.have_things_moved() && !has_code(judgement.reasons, reason_code::kChanged))
    judgement.reasons.push_back(
        {reason_code::kChanged,
         "Something changed between the scans: objects stand where the other scanner saw empty space."});
  if (was_in_place) return;
  std::vector<Contender> others = at_hand.others;
  search.add_shifted(others);
  search.add_turned(others);
  for (const Contender& other : others) {
    if (!search.contests(other)) continue;
    const Rival rival{other.pose, other.evidence.score() / chosen.evidence.score(),
                      pose_error(other.pose, chosen.pose, source.spread().centre)};
    std::erase_if(judgement.rivals, [&](const Rival& each) {
      return separation(each.target_from_source, other.pose, source.spread()) <
             kChoiceLimits.same_pose * source.voxel();
    });
    judgement.rivals.insert(judgement.rivals.begin(), rival);
    object_to(judgement,
              {"rival", "The place repeats: a pose " +
                            Wording(pair.target().scan().metres_per_unit).difference(rival.difference) +
                            " fits as cleanly."});
    return;
  }
}

}  // namespace backsight
