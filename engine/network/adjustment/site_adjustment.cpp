#include "engine/network/adjustment/site_adjustment.hpp"

#include <fmt/format.h>

#include "engine/network/adjustment/control_residuals.hpp"
#include "engine/network/adjustment/findings.hpp"
#include "engine/network/adjustment/group_adjustment.hpp"
#include "engine/network/adjustment/saved_frame.hpp"

namespace backsight {
namespace {

/// The control, and after it a point for each prior that states its deviation.
std::vector<ControlPoint> with_surveyed_priors(const StationSet& stations, const Assembly& assembly,
                                               std::vector<ControlPoint> control) {
  for (size_t i = 0; i < stations.size(); ++i) {
    const std::optional<StationPrior>& prior = stations[i].prior;
    if (!prior || assembly.overruled[i] || (!prior->deviations.plan && !prior->deviations.height)) continue;
    control.push_back({"the prior of " + stations[i].name,
                       prior->position,
                       false,
                       {{i, Eigen::Vector3d::Zero(), 0.0}},
                       prior->deviations.plan.has_value(),
                       prior->deviations.height.has_value(),
                       prior->deviations});
  }
  return control;
}

enum class ControlUse : uint8_t {
  kUnused,
  kUsed,
  kWithheld,  ///< It only checks the group, and the user has been told so.
};

void offer_control(const GroupTask& task, const SiteMove& move, NetworkOutcome& outcome) {
  const double unit = task.stations.metres_per_unit();
  const Reason reason{
      "frame_kept",
      fmt::format("The control would move {} by {}. The job has kept the frame that it was saved in, and the "
                  "control only checks it.",
                  task.group == 0 ? "the site" : outcome.groups[task.group].name, move_text(move, unit))};
  if (move.distance * unit > task.stations.options().tolerance) {
    outcome.object(reason);
  } else {
    outcome.notes.push_back(reason.text);
  }
  if (!outcome.offer) outcome.offer = FrameOffer{{}, move};
}

/// A group with saved poses is first adjusted on trial, which shows how far its control would move it.
ControlUse adjust_in_frame(GroupTask& task, Assembly& assembly, NetworkOutcome& outcome,
                           PicksSetAside& set_aside, const Progress& progress) {
  const StationSet& stations = task.stations;
  const std::vector<size_t>& members = assembly.groups[task.group];
  const FrameRequest request = task.request.frame;
  const bool is_given =
      stations.options().placed == Placed::kCheck ||
      std::ranges::any_of(members, [&](size_t i) { return stations[i].locked.has_value(); });
  const bool has_datum =
      !is_given && std::ranges::any_of(members, [&](size_t i) { return stations[i].is_datum; });
  const bool starts_anew =
      is_given || request == FrameRequest::kAnew || (has_datum && request == FrameRequest::kOntoDatum);
  if (!starts_anew) task.choice.keepers = frame_keepers(stations, assembly, task.group);
  const std::vector<size_t>& keepers = task.choice.keepers;
  const bool has_control =
      !task.request.levelling.empty() || std::ranges::any_of(task.control, &ControlPoint::is_control);
  if (has_datum && has_control) {
    task.choice.uses_control = false;
    adjust_group(task, assembly, outcome, set_aside, progress);
    outcome.notes.push_back(fmt::format("The datum is set by {}, as was asked. The control only checks it.",
                                        outcome.groups[task.group].held));
    return ControlUse::kWithheld;
  }
  if (keepers.empty() || !has_control) {
    task.choice.uses_control = has_control;
    return adjust_group(task, assembly, outcome, set_aside, progress) ? ControlUse::kUsed
                                                                      : ControlUse::kUnused;
  }

  std::tuple trial(assembly, outcome, set_aside);
  auto& [tried_assembly, tried, tried_aside] = trial;
  const ControlUse use = adjust_group(task, tried_assembly, tried, tried_aside, progress.part(0, 0.8))
                             ? ControlUse::kUsed
                             : ControlUse::kUnused;
  const GroupOutcome& group = tried.groups[task.group];
  const SavedPose& saved = *stations[keepers.front()].saved;
  const bool is_tied = group.is_on_control || group.on_control;
  const bool has_lost_control =
      (saved.was_on_control && !group.is_on_control) || (saved.was_tied_to_control && !is_tied);
  const bool would_move =
      is_tied && request != FrameRequest::kOntoControl && has_left_saved_frame(stations, keepers, tried);
  if (!would_move && !(has_lost_control && !(is_tied && request == FrameRequest::kOntoControl))) {
    std::tie(assembly, outcome, set_aside) = std::move(trial);
    return use;
  }
  task.choice.uses_control = false;
  adjust_group(task, assembly, outcome, set_aside, progress.part(0.8, 1));
  if (would_move) {
    offer_control(task, move_from_saved(stations, keepers, tried), outcome);
    return ControlUse::kWithheld;
  }
  // What was wrong with the control is still worth knowing.
  for (const Reason& each : tried.objections) {
    if (std::ranges::count(outcome.objections, each.text, &Reason::text) == 0) outcome.object(each);
  }
  return use;
}

void object_to_unused_control(const NetworkRequest& request, bool was_used, NetworkOutcome& outcome) {
  std::vector<std::string> lost;
  for (const ControlPoint& point : request.control) {
    if (point.picks.empty() && !point.unknown_station.empty())
      lost.push_back(point.name + " in " + point.unknown_station);
  }
  const bool is_wanted = request.options.placed != Placed::kCheck &&
                         std::ranges::any_of(request.control, &ControlPoint::is_control);
  const bool has_surveyed = !std::ranges::all_of(request.control, &ControlPoint::is_tie);
  if (!lost.empty()) {
    outcome.object(
        {"control_unused",
         fmt::format(
             "Some control could not be used, since it is picked in stations that the job does not have: {}.",
             some_of(lost, 4))});
  } else if (!was_used && (is_wanted || (has_surveyed && outcome.residuals.empty()))) {
    outcome.object({"control_unused", fmt::format("The control could not be used: none of it is picked in "
                                                  "the main group. The datum is set by {}.",
                                                  outcome.groups.front().held)});
  }
  if (!request.levelling.empty() &&
      std::ranges::count(outcome.observations, Observed::kRise, &TestedObservation::kind) == 0)
    outcome.object(
        {"control_unused",
         "The levelling could not be used: it reaches no point that takes part in an adjustment."});
}

}  // namespace

void adjust_groups(const StationSet& stations, const NetworkRequest& request,
                   std::span<const MeasuredLink> links, Assembly& assembly, NetworkOutcome& outcome,
                   const Progress& progress) {
  const std::vector<ControlPoint> control = with_surveyed_priors(stations, assembly, request.control);
  outcome.stations.resize(stations.size());
  outcome.groups.resize(assembly.groups.size());
  PicksSetAside set_aside;
  ControlUse use = ControlUse::kUnused;
  for (size_t index = 0; index < assembly.groups.size(); ++index) {
    const std::vector<size_t>& members = assembly.groups[index];
    GroupOutcome& group = outcome.groups[index];
    group.name = index == 0 ? "Main group"
                            : fmt::format("Group {} ({}{})", index + 1, stations[members[0]].name,
                                          members.size() > 1 ? ", …" : "");
    group.has_place = std::ranges::any_of(members, [&](size_t i) {
      return stations[i].prior && (assembly.has_usable_priors || !stations.has_file_priors());
    });
    GroupTask task{stations, request, control, index};
    std::ranges::copy_if(links, std::back_inserter(task.links),
                         [&](const MeasuredLink& link) { return assembly.group_of[link.source] == index; });
    const ControlUse own =
        adjust_in_frame(task, assembly, outcome, set_aside, progress.step(index, assembly.groups.size()));
    if (index == 0) use = own;
  }
  outcome.residuals = control_residuals(stations, request.control, outcome);
  for (ControlResidual& each : outcome.residuals)
    each.is_set_aside = set_aside.contains({&control[each.point], each.station}) ||
                        set_aside.contains({&control[each.point], kEveryStation});
  if (std::ranges::any_of(outcome.groups, &GroupOutcome::seems_swapped))
    outcome.notes.emplace_back(
        "The control points fit only as a mirror image: easting and northing seem to be swapped. "
        "The scans were kept upright, so the residuals are large.");
  if (use != ControlUse::kWithheld) object_to_unused_control(request, use == ControlUse::kUsed, outcome);
  for (size_t i = 0; request.frame == FrameRequest::kOntoDatum && i < stations.size(); ++i) {
    if (stations[i].is_datum && assembly.group_of[i] > 0)
      outcome.object(
          {"datum_unused", fmt::format("{} cannot be the datum, since no link ties it to the main group.",
                                       stations[i].name)});
  }
}

}  // namespace backsight
