#include "engine/network/station_verdicts.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/network/adjustment/findings.hpp"
#include "engine/network/limits.hpp"
#include "engine/network/pair_sweep.hpp"
#include "engine/pipeline/target_pose.hpp"
#include "engine/targets/limits.hpp"

namespace backsight {
namespace {

class StationJudge {
 public:
  StationJudge(const StationSet& stations, const PairLooks& looks, const std::vector<Link>& links,
               const Assembly& assembly, const std::vector<ControlPoint>& control,
               const NetworkOutcome& outcome, size_t index)
      : stations_(stations),
        looks_(looks),
        links_(links),
        assembly_(assembly),
        control_(control),
        outcome_(outcome),
        index_(index),
        members_(assembly.groups[assembly.group_of[index]]) {}

  void judge(StationOutcome& station) const {
    const GroupOutcome& group = outcome_.groups[station.group];
    std::vector<Reason>& reasons = station.reasons;
    if (members_.size() == 1 && !stations_[index_].locked && stations_.size() > 1) {
      station.verdict = group.is_on_control ? Verdict::kDoubtful : Verdict::kFailed;
      reasons.push_back(why_alone());
      return;
    }
    reasons = assembly_.doubts[index_];
    if (station.group > 0)
      reasons.push_back(
          {"other_group",
           fmt::format("It is tied within {}, but no link ties that to the main group.", group.name)});
    if (group.seems_swapped)
      reasons.push_back({"control_swapped", "The control points seem to have easting and northing swapped."});
    if (!stations_[index_].locked) check_free_space(reasons);
    check_control(group, reasons);
    check_accuracy(station, group, reasons);
    station.verdict = reasons.empty() ? Verdict::kAligned : Verdict::kDoubtful;
    reasons.push_back(how_tied());
  }

 private:
  std::string length(double value) const { return length_text(value, stations_.metres_per_unit()); }
  bool touches(const Link& link) const { return link.source == index_ || link.target == index_; }

  Reason why_alone() const {
    const auto join = std::ranges::find(assembly_.joins, members_, &OpenJoin::stations);
    if (join != assembly_.joins.end())
      return {"not_tied", "It is not tied to another station. " + join->reason.text};
    const Link* best = nullptr;
    size_t tries = 0;
    for (const Link& link : links_) {
      if (!touches(link)) continue;
      ++tries;
      const Judgement& judgement = link.result->judgement;
      const bool is_open =
          link.trust == Trust::kByVerdict && judgement.verdict != Verdict::kFailed && !link.is_derived;
      if (is_open && (best == nullptr || judgement.agreement > best->result->judgement.agreement))
        best = &link;
    }
    std::string text = fmt::format("None of {} tried pairs ties it to another station.", tries);
    if (best != nullptr) {
      const Judgement& judgement = best->result->judgement;
      text += fmt::format(
          " The nearest miss is with {}: {}", stations_[best->source + best->target - index_].name,
          judgement.verdict == Verdict::kAligned || judgement.reasons.empty()
              ? "the two fit, but other stations, the priors or another pose speak against it."
              : judgement.reasons.front().text);
    }
    return {"not_tied", text};
  }

  bool is_held_by_targets() const {
    for (size_t i = 0; i < links_.size(); ++i) {
      if (touches(links_[i]) && outcome_.links[i].is_used() && is_held_by_points(*links_[i].result))
        return true;
    }
    return false;
  }

  /// Something that moved is seen through from one place; a station in the wrong place is contradicted as a
  /// whole.
  void check_free_space(std::vector<Reason>& reasons) const {
    Evidence sum;
    float excess = 0;
    for (const size_t other : nearest_in_group(stations_, assembly_, index_)) {
      const auto [target, source] = std::minmax(index_, other);
      const PairLook& look = looks_.at(source, target, assembly_.target_from_source(source, target));
      sum.agreeing += look.evidence.agreeing;
      sum.contradicting += look.evidence.contradicting;
      excess = std::max(excess, look.excess);
    }
    // In a tunnel, little faces along the axis but the mixed pixels at the edges, and they weigh heavily.
    const float allowed = is_held_by_targets() ? kMatchLimits.contradiction : kClaimLimits.misplaced;
    if (excess > 1 && sum.contradicting > allowed * sum.agreeing)
      reasons.push_back({"contradicted",
                         "Some of its surface lies in space that other stations saw empty, or the reverse."});
  }

  void check_control(const GroupOutcome& group, std::vector<Reason>& reasons) const {
    const double limit = stations_.options().tolerance / stations_.metres_per_unit();
    for (const ControlResidual& each : outcome_.residuals) {
      // A control point that is off has moved the whole group.
      const bool concerns_us =
          each.station == index_ || (control_[each.point].is_control() &&
                                     assembly_.group_of[each.station] == assembly_.group_of[index_]);
      if (!concerns_us || each.residual.norm() <= limit || group.seems_swapped || each.is_set_aside) continue;
      reasons.push_back(
          {"off_control", fmt::format("The {} point {} has a residual of {}.",
                                      control_[each.point].is_tie() ? "tie" : "surveyed",
                                      control_[each.point].name, length(each.residual.norm()))});
      return;
    }
  }

  void check_accuracy(const StationOutcome& station, const GroupOutcome& group,
                      std::vector<Reason>& reasons) const {
    const NetworkOptions& options = stations_.options();
    if (!station.accuracy) {
      if (options.is_tolerance_given && options.is_chain)
        reasons.push_back(
            {"tolerance", "A chain is not adjusted, so it cannot be shown to meet the tolerance."});
      return;
    }
    const double metres = station.accuracy->distance_at_range * stations_.metres_per_unit();
    const std::string bound = fmt::format("{} at {} (95%)", length(station.accuracy->distance_at_range),
                                          length(station.accuracy->range));
    if (metres <= options.tolerance) return;
    if (options.is_tolerance_given) {
      reasons.push_back(
          {"tolerance", fmt::format("It is only accurate to {}, which is beyond the tolerance.", bound)});
    } else if (group.on_control && metres > kSurveyLimits.loosely_held) {
      reasons.push_back(
          {"weak_control", fmt::format("The control constrains it only to {}. Add points that are not in "
                                       "line with the others, or keep the stations level.",
                                       bound)});
    }
  }

  Reason how_tied() const {
    if (stations_[index_].locked) return {reason_code::kLocked, "Locked."};
    size_t used = 0;
    size_t checked = 0;
    for (size_t i = 0; i < links_.size(); ++i) {
      used += touches(links_[i]) && outcome_.links[i].is_used() ? 1 : 0;
      checked += touches(links_[i]) && outcome_.links[i].state == LinkState::kChecked ? 1 : 0;
    }
    const std::string tied = fmt::format("Tied by {} link{}", used, used == 1 ? "" : "s");
    if (checked == 0) return {"unchecked", tied + ", which no loop checks."};
    return {"checked", checked == used ? tied + ", all on loops."
                                       : fmt::format("{}, {} of them on loops.", tied, checked)};
  }

  const StationSet& stations_;
  const PairLooks& looks_;
  const std::vector<Link>& links_;
  const Assembly& assembly_;
  const std::vector<ControlPoint>& control_;
  const NetworkOutcome& outcome_;
  size_t index_;
  const std::vector<size_t>& members_;
};

}  // namespace

void judge_stations(const StationSet& stations, const PairLooks& looks, const std::vector<Link>& links,
                    const Assembly& assembly, const std::vector<ControlPoint>& control,
                    NetworkOutcome& outcome, const Progress& progress) {
  std::vector<StationPair> near;
  for (size_t i = 0; i < stations.size(); ++i) {
    if (stations[i].locked) continue;
    for (const size_t other : nearest_in_group(stations, assembly, i))
      near.emplace_back(std::max(i, other), std::min(i, other));
  }
  // The looks are remembered, so the judges find them ready.
  sweep_pairs(near, "Checking neighbours", progress, [&](size_t i, const Progress& /*quiet*/) {
    looks.at(near[i].first, near[i].second, assembly.target_from_source(near[i].first, near[i].second));
  });
  for (size_t i = 0; i < stations.size(); ++i)
    StationJudge(stations, looks, links, assembly, control, outcome, i).judge(outcome.stations[i]);
  std::vector<std::string> vague;
  for (size_t i = 0; i < stations.size(); ++i) {
    const std::optional<Accuracy>& accuracy = outcome.stations[i].accuracy;
    if (accuracy && accuracy->distance_at_range * stations.metres_per_unit() > stations.options().tolerance)
      vague.push_back(stations[i].name);
  }
  if (!vague.empty())
    outcome.notes.push_back(fmt::format("Not shown to meet the tolerance of {} at 95%: {}.",
                                        length_text(stations.options().tolerance), some_of(vague, 6)));
}

}  // namespace backsight
