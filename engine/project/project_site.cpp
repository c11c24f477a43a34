#include "engine/project/project.hpp"

#include "engine/pipeline/target_pose.hpp"

namespace backsight {
namespace {

template <class Outcome>
const Outcome* outcome_at(const std::vector<Id>& ids, const std::vector<Outcome>& outcomes, Id id) {
  const auto found = std::find(ids.begin(), ids.end(), id);
  return found == ids.end() ? nullptr : &outcomes[found - ids.begin()];
}

bool joins(const ProjectResult& link, Id first, Id second) {
  return std::minmax(link.source, link.target) == std::minmax(first, second);
}

ProjectScan& scan_to_change(std::vector<ProjectScan>& scans, Id id) {
  const auto found =
      std::find_if(scans.begin(), scans.end(), [id](const ProjectScan& each) { return each.id == id; });
  if (found == scans.end()) throw InputError("that scan is no longer in the project");
  return *found;
}

}  // namespace

bool Project::is_link(Id id) const {
  return std::any_of(links.begin(), links.end(), [id](const ProjectResult& link) { return link.id == id; });
}

Id Project::link_between(Id first, Id second) const {
  Id found = 0;
  for (const ProjectResult& link : links) {
    if (!joins(link, first, second)) continue;
    const LinkOutcome* const outcome = outcome_of_link(link.id);
    if (found == 0 || (outcome != nullptr && outcome->is_used())) found = link.id;
  }
  return found;
}

const StationOutcome* Project::outcome_of_station(Id id) const {
  return solution ? outcome_at(solution->stations, solution->outcome.stations, id) : nullptr;
}

const LinkOutcome* Project::outcome_of_link(Id id) const {
  return solution ? outcome_at(solution->links, solution->outcome.links, id) : nullptr;
}

Pose Project::start_of(Id source_id, Id target_id) const {
  if (const std::optional<Pose> start = pair(source_id, target_id).start) return *start;
  const StationOutcome* const from = outcome_of_station(source_id);
  const StationOutcome* const to = outcome_of_station(target_id);
  return from != nullptr && to != nullptr && from->group == to->group
             ? to->world_from_scan.inverse() * from->world_from_scan
             : Pose::Identity();
}

Id Project::set_link(ProjectResult link) {
  std::erase_if(links, [&](const ProjectResult& each) { return joins(each, link.source, link.target); });
  link.id = next_id++;
  link.is_added_by_user = true;
  link.is_derived = link.is_disabled = false;
  links.push_back(std::move(link));
  show_result(shown_result);
  revise();
  return links.back().id;
}

void Project::set_disabled(Id link, bool is_disabled) {
  const ProjectResult* const chosen = result(link);
  for (ProjectResult& each : links) {
    if (chosen != nullptr && joins(each, chosen->source, chosen->target)) each.is_disabled = is_disabled;
  }
  revise();
}

void Project::set_locked(Id id, bool is_locked) {
  ProjectScan& station = scan_to_change(scans, id);
  if (station.locked.has_value() == is_locked) return;
  const StationOutcome* const outcome = outcome_of_station(id);
  const std::optional<Pose> prior = station.prior ? station.prior->world_from_scan : std::nullopt;
  if (is_locked && outcome != nullptr && outcome->group > 0 &&
      !solution->outcome.groups[outcome->group].is_on_control)
    throw UsageError(station.name + " is not tied to the main group, so it has no place to be locked in");
  station.locked.reset();
  if (is_locked)
    station.locked = outcome != nullptr ? outcome->world_from_scan : prior.value_or(Pose::Identity());
  revise();
}

void Project::set_prior(Id id, const std::optional<StationPrior>& prior) {
  const std::optional<StationPrior> old = std::exchange(scan_to_change(scans, id).prior, prior);
  if (old && prior && old->deviations != prior->deviations) revise();
  if (old ? prior && old->position == prior->position && old->heading == prior->heading : !prior) return;
  std::erase_if(links, [&](const ProjectResult& link) {
    const LinkOutcome* const outcome = outcome_of_link(link.id);
    return (link.source == id || link.target == id) && !link.is_users() &&
           (outcome == nullptr || !outcome->is_used());
  });
  show_result(shown_result);
  revise();
}

void Project::set_crops(Id id, std::vector<Crop> crops) {
  scan_to_change(scans, id).crops = std::move(crops);
  std::erase_if(links, [&](const ProjectResult& link) {
    return (link.source == id || link.target == id) && !link.is_users();
  });
  show_result(shown_result);
  revise();
}

void Project::set_targets(Id id, Targets targets) {
  scan_to_change(scans, id).targets = std::move(targets);
  std::erase_if(links, [&](const ProjectResult& link) {
    return (link.source == id || link.target == id) && !link.is_users() &&
           (link.result->judgement.verdict != Verdict::kAligned || is_held_by_points(*link.result));
  });
  show_result(shown_result);
  revise();
}

void Project::rename_target(Id id, size_t index, const std::string& name) {
  scan_to_change(scans, id).targets.value().at(index).name = name;
  for (size_t i = 0; solution && i < solution->control.size(); ++i) {
    const std::vector<ControlPoint::Pick>& picks = solution->control[i].picks;
    if (std::ranges::none_of(picks, [&](const ControlPoint::Pick& pick) {
          return solution->stations[pick.station] == id && pick.target == index;
        }))
      continue;
    for (const ControlPoint::Pick& pick : picks) {
      if (const ProjectScan* const other = scan(solution->stations[pick.station]);
          other != nullptr && other->targets && pick.target < other->targets->size())
        scan_to_change(scans, other->id).targets->at(pick.target.value()).name = name;
    }
  }
  revise();
}

void Project::swap_control_axes() {
  for (ControlPoint& point : control) std::swap(point.world.x(), point.world.y());
  revise();
}

}  // namespace backsight
