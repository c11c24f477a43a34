#include "engine/workflow/saved_job.hpp"

#include <fmt/format.h>

namespace backsight {

std::optional<SavedPose> saved_pose_of(const Project& project, const ProjectScan& scan) {
  const StationOutcome* const station = project.keeps_frame ? project.outcome_of_station(scan.id) : nullptr;
  if (station == nullptr) return std::nullopt;
  const GroupOutcome& group = project.solution->outcome.groups[station->group];
  // A station that nothing ever tied has not been placed.
  if (station->verdict == Verdict::kFailed && !group.keeps_saved_frame) return std::nullopt;
  // Format 3 does not name the anchor, which shows by lying exactly as in its file.
  const bool was_anchor = station->is_anchor || (group.accuracy_datum.name.empty() &&
                                                 station->world_from_scan.matrix().isIdentity(0));
  return SavedPose{.world_from_scan = station->world_from_scan,
                   .stretch = station->stretch,
                   .group = station->group,
                   .was_aligned = station->verdict == Verdict::kAligned,
                   .was_anchor = was_anchor,
                   .held = group.held,
                   .was_on_control = group.is_on_control,
                   .was_tied_to_control = group.is_on_control || group.on_control,
                   .control = group.accuracy_datum.name.empty()
                                  ? project.accuracy_datum(station->group).control
                                  : group.control,
                   .grid_scale = group.grid_scale,
                   .uncertainty = project.uncertainty_of(scan.id),
                   .bound = station->accuracy.value_or(Accuracy()).distance_at_range,
                   .has_changed = scan.content == ScanContent::kChanged,
                   .is_unverified = scan.content == ScanContent::kUnverified};
}

FrameRequest frame_request_of(const Project& project) {
  const bool takes_given_poses = project.solution && project.network.placed != Placed::kNo &&
                                 project.network.placed != project.solution->options.placed;
  return takes_given_poses && project.frame_request != FrameRequest::kOntoDatum ? FrameRequest::kAnew
                                                                                : project.frame_request;
}

void check_frame_holders_are_there(const Project& project) {
  if (!project.keeps_frame || !project.solution) return;
  const FrameRequest request = frame_request_of(project);
  const ProjectScan* missing = nullptr;
  bool is_held = false;
  for (const ProjectScan& scan : project.scans) {
    if (!scan.is_station() && scan.locked && request != FrameRequest::kNone)
      throw InputError(
          scan.file,
          "it is locked, but cannot be read; bring it back or unlock it before the frame is changed");
    if (const std::optional<SavedPose> saved = saved_pose_of(project, scan); saved && saved->group == 0) {
      is_held |= scan.is_station();
      if (!scan.is_station()) missing = &scan;
    }
  }
  if (missing != nullptr && !is_held && request == FrameRequest::kNone)
    throw InputError(missing->file,
                     "it cannot be read, and nor can any other scan that holds the job's frame; bring one "
                     "back, or ask for a new frame");
}

void refuse_move_by_lock(const NetworkRequest& request, const NetworkOutcome& outcome,
                         std::optional<double> metres_per_unit) {
  const auto is_newly_locked = [](const Station& each) {
    return each.locked && (!each.saved || each.saved->is_unverified);
  };
  const auto locked = std::ranges::find_if(request.stations, is_newly_locked);
  if (locked == request.stations.end() || request.frame != FrameRequest::kNone || !outcome.moved ||
      outcome.moved->distance * metres_per_unit.value_or(1) <= request.options.tolerance)
    return;
  throw UsageError(fmt::format(
      "locking {} would move the saved site by {}; unlock it, and make it the datum if that is wanted",
      locked->name, move_text(*outcome.moved, metres_per_unit)));
}

}  // namespace backsight
