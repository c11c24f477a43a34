#include "engine/project/project.hpp"

#include <fmt/format.h>

#include "engine/network/adjustment/saved_frame.hpp"
#include "engine/pipeline/target_pose.hpp"
#include "engine/survey/distributions.hpp"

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

AccuracyDatum Project::accuracy_datum(size_t group) const {
  const GroupOutcome& outcome = solution->outcome.groups.at(group);
  if (!outcome.accuracy_datum.name.empty()) return outcome.accuracy_datum;
  const auto was_locked = [&](const StationOutcome& each) {
    return each.group == group && has_code(each.reasons, reason_code::kLocked);
  };
  if (std::ranges::any_of(solution->outcome.stations, was_locked))
    return {"the locked stations, whose own accuracy is not known"};
  return outcome.is_on_control
             ? AccuracyDatum{"the control", true, control_digest(solution->control, solution->options)}
             : AccuracyDatum{"what was held fixed"};
}

std::optional<PoseUncertainty> Project::uncertainty_of(Id station) const {
  const StationOutcome* const outcome = outcome_of_station(station);
  if (outcome == nullptr || !outcome->accuracy) return std::nullopt;
  // Format 3 kept only a bound for the rotation, which is taken to be alike about every axis.
  const double radians = to_radians(outcome->accuracy->degrees) / radius_95(Eigen::Matrix3d::Identity());
  Matrix6d covariance = radians * radians * Matrix6d::Identity();
  covariance.bottomRightCorner<3, 3>() = outcome->covariance;
  return PoseUncertainty{outcome->pose_covariance.value_or(covariance), accuracy_datum(outcome->group)};
}

std::optional<std::string> Project::verify_content(Id id) {
  ProjectScan& entry = scan_to_change(scans, id);
  const ScanSource& now = entry.loaded->scan->source;
  const bool is_same =
      entry.digest != 0 ? entry.digest == now.digest : entry.bytes == 0 || entry.bytes == now.bytes;
  entry.digest = now.digest;
  entry.bytes = now.bytes;
  if (is_same) return std::nullopt;

  const auto touches = [id](const ProjectResult& link) { return link.source == id || link.target == id; };
  std::vector<std::string> lost;
  if (std::ranges::any_of(links, [&](const ProjectResult& link) {
        return touches(link) && !link.is_disabled && link.is_users();
      }))
    lost.emplace_back("the links that you added or marked");
  std::erase_if(links, [&](const ProjectResult& link) { return touches(link) && !link.is_disabled; });
  for (ProjectResult& link : links) {
    // It stays only to keep that pair apart.
    if (touches(link))
      link = {link.id,     link.source,   link.target,
              link.method, link.settings, std::make_shared<PairResult>(),
              Mark::kNone, true};
  }
  size_t picks = 0;
  for (ControlPoint& point : control)
    picks += std::erase_if(point.picks, [id](const ControlPoint::Pick& pick) {
      return static_cast<Id>(pick.station) == id && !pick.instrument_height;
    });
  for (ProjectPair& each : pairs) {
    if (each.source == id || each.target == id) picks += std::exchange(each.picks, {})[0].size();
  }
  if (picks > 0) lost.emplace_back("the points picked in it");
  if (std::exchange(entry.locked, {})) lost.emplace_back("its lock");
  entry.lock_uncertainty.reset();
  entry.targets.reset();
  has_dropped_work |= !lost.empty();
  entry.content = ScanContent::kChanged;
  if (datum == id) datum = 0;
  show_result(shown_result);
  revise();
  return fmt::format(
      "{}: the file has changed since the project measured {}, so its results may no longer hold. Its links "
      "are measured again{}",
      entry.file.string(), entry.name,
      lost.empty() ? "" : fmt::format(", and these were dropped: {}", fmt::join(lost, "; ")));
}

void Project::add_table(const std::filesystem::path& file) {
  if (file.empty()) return;
  const std::filesystem::path full = std::filesystem::absolute(file).lexically_normal();
  if (std::ranges::count(tables, full) == 0) tables.push_back(full);
}

void Project::set_datum(Id id) {
  const auto locked =
      std::ranges::find_if(scans, [](const ProjectScan& each) { return each.locked.has_value(); });
  if (locked != scans.end())
    throw UsageError(locked->name + " is locked, and so holds the frame; unlock it first");
  if (network.placed == Placed::kCheck)
    throw UsageError("a job that is only checked stays in the frame that it came in");
  datum = scan_to_change(scans, id).id;
  frame_request = FrameRequest::kOntoDatum;
  revise();
}

void Project::ask_for_frame(FrameRequest request) {
  datum = 0;
  frame_request = request;
  revise();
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
  if (is_locked && outcome != nullptr && station.content == ScanContent::kChanged)
    throw UsageError(station.name + " has changed since it was placed; register it again before you lock it");
  station.lock_uncertainty = is_locked ? uncertainty_of(id) : std::nullopt;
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
  control_conversion.order = AxisOrder::kStated;
  revise();
}

}  // namespace backsight
