#include "engine/network/station_verdicts.hpp"

#include <fmt/format.h>

#include "engine/core/side_by_side.hpp"
#include "engine/core/units.hpp"
#include "engine/network/adjustment/datum.hpp"
#include "engine/network/limits.hpp"

namespace backsight {
namespace {

class StationJudge {
 public:
  StationJudge(const StationSet& stations, const std::vector<Link>& links, const Assembly& assembly,
               const std::vector<ControlPoint>& control, const NetworkOutcome& outcome, size_t index)
      : stations_(stations),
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
    station.verdict = reasons.empty() ? Verdict::kAligned : Verdict::kDoubtful;
    reasons.push_back(how_tied());
  }

 private:
  std::string length(double value) const { return length_text(value, stations_.metres_per_unit()); }
  bool touches(const Link& link) const { return link.source == index_ || link.target == index_; }

  Reason why_alone() const {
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

  /// Something that moved is seen through from one place; a station in the wrong place is contradicted as a
  /// whole.
  void check_free_space(std::vector<Reason>& reasons) const {
    std::vector<PlacedStation> others;
    for (const size_t member : members_) {
      if (member != index_) others.push_back(assembly_.placed(member));
    }
    const GroupEvidence evidence = weigh_groups(stations_, std::array{assembly_.placed(index_)}, others);
    if (evidence.is_contradicted() && evidence.contradicting > kGroupLimits.misplaced * evidence.agreeing)
      reasons.push_back(
          {"contradicted",
           "Some of its surface lies in space that other stations saw empty, or theirs in its."});
  }

  void check_control(const GroupOutcome& group, std::vector<Reason>& reasons) const {
    const double limit =
        std::max(kSuccessMetres, stations_.options().tolerance) / stations_.metres_per_unit();
    for (const ControlResidual& each : outcome_.residuals) {
      // A control point that is off has moved the whole group.
      const bool concerns_us =
          each.station == index_ ||
          (!control_[each.point].is_check && assembly_.group_of[each.station] == assembly_.group_of[index_]);
      if (!concerns_us || each.residual.norm() <= limit || group.seems_swapped) continue;
      reasons.push_back(
          {"off_control", fmt::format("The surveyed point {} is missed by {}.", control_[each.point].name,
                                      length(each.residual.norm()))});
      return;
    }
  }

  Reason how_tied() const {
    if (stations_[index_].locked) return {"locked", "Locked."};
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
  const std::vector<Link>& links_;
  const Assembly& assembly_;
  const std::vector<ControlPoint>& control_;
  const NetworkOutcome& outcome_;
  size_t index_;
  const std::vector<size_t>& members_;
};

}  // namespace

void judge_stations(const StationSet& stations, const std::vector<Link>& links, const Assembly& assembly,
                    const std::vector<ControlPoint>& control, NetworkOutcome& outcome,
                    const Progress& progress) {
  side_by_side(stations.size(), "Judging station", progress, [&](size_t i, const Progress& /*quiet*/) {
    StationJudge(stations, links, assembly, control, outcome, i).judge(outcome.stations[i]);
  });
  const GroupOutcome& main = outcome.groups.front();
  const auto is_fitted = [](const ControlPoint& point) { return !point.is_check; };
  if (std::any_of(outcome.groups.begin(), outcome.groups.end(), std::mem_fn(&GroupOutcome::seems_swapped))) {
    outcome.notes.emplace_back(
        "The control points fit only as a mirror image: easting and northing seem to be swapped. "
        "The scans were kept upright, so the residuals are large.");
  } else if (!main.is_on_control && std::any_of(control.begin(), control.end(), is_fitted)) {
    outcome.notes.push_back(
        "The control was not fitted, which takes two picked points and no locked station. The frame is held "
        "by " +
        main.held + ".");
  }
}

}  // namespace backsight
