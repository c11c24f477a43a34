#include "engine/pipeline/second_look.hpp"

#include "engine/pipeline/pair_run.hpp"
#include "engine/precision/precise_fit.hpp"
#include "engine/prepare/planar.hpp"
#include "engine/verdict/limits.hpp"
#include "engine/verdict/metrics.hpp"
#include "engine/verdict/tolerated_contradiction.hpp"

namespace backsight {
namespace {

/// What scans that fit to their noise show, since their points are smoothed.
constexpr double kLeastMisfit = 0.8;
constexpr double kLookAlikeMovedShare = 0.03;
constexpr double kLookAlikeSupport = 0.6;

bool is_rough(const Evidence& evidence) {
  return evidence.tightness() < kSecondLookLimits.rough_fit;
}

/// A small scan has so many places in a large one that some corner gives it a thin fit.
bool is_lost_in_larger(const LevelPair& fine, const Contender& contender) {
  return contender.evidence.agreeing < kRivalLimits.thin_agreement &&
         std::min(measure_fit(fine, contender.pose, false).overlap,
                  measure_fit({fine.target, fine.source}, contender.pose.inverse(), false).overlap) <
             kJudgeLimits.next_to_nothing;
}

bool is_contradicted(const Evidence& evidence) {
  return evidence.contradiction() > tolerated_contradiction(evidence);
}

}  // namespace

bool SecondLook::applies() const {
  return !is_planar(input_.pair.fine().source) && !is_planar(input_.pair.fine().target);
}

const Detail& SecondLook::detail() {
  return detail_ ? *detail_ : detail_.emplace(input_.pair.fine());
}

double SecondLook::distinctness(const Contender& contender) {
  input_.progress.throw_if_cancelled();
  const auto [entry, is_new] = distinctness_.try_emplace(key_of(contender));
  if (is_new) entry->second = detail().distinctness(contender.pose, kDetailLimits.by_edges);
  return entry->second;
}

const SecondLook::RawFit& SecondLook::raw_fit(const Contender& contender) {
  const auto [entry, is_new] = raw_fits_.try_emplace(key_of(contender));
  if (!is_new || !input_.common.precision_stage) return entry->second;
  ContactFinder finder(input_.pair, input_.progress);
  const std::optional<PreciseFit> fit =
      fit_precisely(input_.pair, finder, contender.pose, input_.common.keep_level);
  if (!fit) return entry->second;
  const std::vector<SurfaceContact> all = finder.at(fit->target_from_source);
  std::vector<SurfaceContact> fitting = all;
  std::erase_if(fitting,
                [](const SurfaceContact& contact) { return std::abs(contact.gap) > 2 * contact.deviation; });
  const SecondLookLimits& limits = kSecondLookLimits;
  entry->second = {
      fit->misfit < limits.noise_misfit && fitting.size() >= limits.noise_contacts &&
          constraint_of(fitting, input_.common.keep_level).holds[0] > limits.noise_hold,
      differing_share(all, limits.least_gap / input_.pair.target().scan().metres_per_unit.value_or(1)),
      fit->misfit,
      static_cast<double>(fit->moved.size()) / static_cast<double>(fit->moved.size() + fit->contacts.size())};
  return entry->second;
}

bool SecondLook::wins_by_detail(const Contender& winner, const Contender& loser) {
  if (distinctness(winner) < kDetailLimits.distinct || distinctness(loser) >= kDetailLimits.by_edges)
    return false;
  if (is_rough(winner.evidence)) return true;
  // Among buildings a twin shares more edges than the truth does. But the truth is no more contradicted, and
  // fits to the noise.
  if (is_contradicted(winner.evidence) ||
      winner.evidence.contradiction() > loser.evidence.contradiction() + kRivalLimits.spotless_contradiction)
    return false;
  return raw_fit(winner).differing &&
         raw_fit(loser).misfit >
             kSecondLookLimits.worse_misfit * std::max(kLeastMisfit, raw_fit(winner).misfit);
}

bool SecondLook::wins_by_raw_points(const Contender& winner, const Contender& loser) {
  // Two scans from one spot share their calibration errors, and so fit better than the truth may.
  if (is_rough(winner.evidence) || is_contradicted(winner.evidence) ||
      !may_be_in_place(input_.pair, winner.pose))
    return false;
  const std::optional<double> own = raw_fit(winner).differing;
  const std::optional<double> other = own ? raw_fit(loser).differing : std::nullopt;
  return other && *other > kSecondLookLimits.differing_times * *own + kSecondLookLimits.differing_more;
}

std::vector<const Contender*> SecondLook::rivals_in(const Case& at_hand) const {
  const Level& source = input_.pair.fine().source;
  std::vector<const Contender*> rivals;
  for (const Contender& other : at_hand.others) {
    if (separation(other.pose, at_hand.chosen.pose, source.spread()) >=
        kChoiceLimits.same_pose * source.voxel())
      rivals.push_back(&other);
  }
  std::ranges::stable_sort(rivals, std::greater(), [](const Contender* each) {
    return each->evidence.score(kSecondLookLimits.leniency);
  });
  return rivals;
}

const Contender* SecondLook::better_than_chosen(const Case& at_hand) {
  if (!applies() || judge(input_.pair, at_hand).verdict == Verdict::kAligned) return nullptr;
  const Contender& chosen = at_hand.chosen;
  size_t looked_at = 0;
  for (const Contender* rival : rivals_in(at_hand)) {
    if (!keeps_to_prior(input_.pair, rival->pose, input_.start, input_.prior)) continue;
    if (wins_by_detail(*rival, chosen)) return rival;
    const bool is_close = rival->evidence.score() > kRivalLimits.contesting * chosen.evidence.score();
    if (is_close && looked_at++ < kSecondLookLimits.most_rivals && wins_by_raw_points(*rival, chosen))
      return rival;
  }
  return nullptr;
}

Judgement SecondLook::judge_closely(Case at_hand) {
  Judgement first = judge(input_.pair, at_hand);
  if (first.verdict == Verdict::kAligned || !first.weakest ||
      first.weakest->hold < kSecondLookLimits.least_exact_hold || !applies())
    return first;
  const SecondLookLimits& limits = kSecondLookLimits;
  const Contender chosen = at_hand.chosen;
  const Evidence& evidence = chosen.evidence;
  const std::vector<const Contender*> rivals = rivals_in(at_hand);

  // A wrong pose fits a building roughly too. Its twin then meets it by the edges of like walls.
  const bool is_clutter = is_rough(evidence) && detail().is_clutter();
  const bool is_distinct =
      is_rough(evidence) &&
      distinctness(chosen) >= (is_clutter ? kDetailLimits.distinct_in_clutter : kDetailLimits.distinct) &&
      std::ranges::all_of(rivals, [&](const Contender* rival) {
        return distinctness(*rival) < std::max(kDetailLimits.by_edges, distinctness(chosen) / 2);
      });
  const Level& source = input_.pair.fine().source;
  const auto is_same_place = [&](const Contender& rival) {
    return is_rough(evidence) &&
           separation(rival.pose, chosen.pose, source.spread()) < limits.same_place * source.voxel();
  };
  const bool stands_alone =
      evidence.agreeing >= limits.least_agreement && std::ranges::all_of(rivals, [&](const Contender* rival) {
        return is_same_place(*rival) ||
               rival->evidence.score(limits.leniency) < limits.alone * evidence.score(limits.leniency);
      });
  const bool is_alone_and_rough =
      stands_alone && is_rough(evidence) && first.weakest->hold >= limits.least_hold && first.contradiction &&
      *first.contradiction < limits.rough_contradiction && !is_lost_in_larger(input_.pair.fine(), chosen);
  const bool is_alone_and_exact = stands_alone && !is_rough(evidence) &&
                                  evidence.contradiction() < limits.changed_contradiction &&
                                  raw_fit(chosen).is_to_noise;

  // Things that came or went leave the rest in place. A look-alike has whole walls that stand a little off,
  // or matches about as much surface in another pose.
  const bool has_only_changed = is_alone_and_exact && raw_fit(chosen).moved_share < kLookAlikeMovedShare &&
                                std::ranges::all_of(
                                    rivals,
                                    [&](const Contender* rival) {
                                      return rival->evidence.support < kLookAlikeSupport * evidence.support;
                                    });

  at_hand.excuses_weak_hold = is_alone_and_exact;
  at_hand.excuses_thin_fit = is_distinct || is_alone_and_rough;
  at_hand.excuses_contradiction = (is_distinct && is_clutter) || is_alone_and_rough || has_only_changed;
  size_t looked_at = 0;
  at_hand.rules_out = [&](const Contender& rival) {
    return is_distinct || (is_alone_and_rough && is_same_place(rival)) || wins_by_detail(chosen, rival) ||
           (looked_at++ < limits.most_rivals && wins_by_raw_points(chosen, rival));
  };
  Judgement second = judge(input_.pair, at_hand);
  return second.verdict == Verdict::kAligned ? second : first;
}

}  // namespace backsight
