#include "engine/workflow/odometry.hpp"

#include "engine/core/random.hpp"
#include "engine/odometry/loops/closures.hpp"

namespace backsight {

OdometryRequest OdometryChoice::request_for(const Sequence& sequence, const PluginRegistry& plugins) const {
  OdometryRequest request = plugins.odometry_request(id_for(sequence), settings);
  request.to_local_map = to_local_map;
  request.closes_loops = closes_loops;
  return request;
}

std::string OdometryChoice::label_for(const Sequence& sequence) const {
  return Entrant{id_for(sequence), settings}.label() + (closes_loops ? "" : ", no loops");
}

void OdometryOutputs::add_to(WritePlan& plan, const Sequence& sequence) const {
  plan.protect(sequence.inputs()).add({kitti, tum});
  for (const std::filesystem::path& map : maps) plan.add(files_of_map(map));
}

std::vector<std::filesystem::path> OdometryOutputs::write(const Sequence& sequence,
                                                          const Trajectory& trajectory,
                                                          const Progress& progress) const {
  std::vector<std::filesystem::path> files;
  if (!kitti.empty())
    export_trajectory(sequence, trajectory, TrajectoryForm::kKitti, files.emplace_back(kitti));
  if (!tum.empty()) export_trajectory(sequence, trajectory, TrajectoryForm::kTum, files.emplace_back(tum));
  for (size_t i = 0; i < maps.size(); ++i)
    std::ranges::copy(export_map(sequence, trajectory, maps[i], progress.step(i, maps.size())),
                      std::back_inserter(files));
  return files;
}

Trajectory with_closure(const Sequence& sequence, Trajectory trajectory, size_t closure, bool is_used) {
  if (closure >= trajectory.closures.size())
    throw UsageError(
        fmt::format("there is no closure {}; the run has {}", closure + 1, trajectory.closures.size()));
  trajectory.closures[closure].is_disabled = !is_used;
  adjust_to_closures(sequence, trajectory);
  return trajectory;
}

ProjectRecording open_recording(ProjectRecording recording, const Progress& progress) {
  // A stored reference that has gone must not keep the runs from opening.
  std::error_code ignored;
  const bool lacks_reference = recording.id != 0 && !recording.reference.empty() &&
                               !std::filesystem::exists(recording.reference, ignored);
  auto sequence = std::make_shared<Sequence>(
      open_sequence(recording.paths, lacks_reference ? "" : recording.reference, progress, recording.topic));
  if (lacks_reference)
    sequence->problems.push_back(recording.reference.string() + ": the reference is missing");
  if (!recording.runs.empty() && sequence->size() != recording.frames)
    throw InputError(recording.paths.front(),
                     fmt::format("it has {} frames now, but the project's runs are of {}", sequence->size(),
                                 recording.frames));
  for (std::filesystem::path& path : recording.paths)
    path = std::filesystem::absolute(path).lexically_normal();
  if (!recording.reference.empty())
    recording.reference = std::filesystem::absolute(recording.reference).lexically_normal();
  recording.frames = sequence->size();
  recording.loaded = sequence;
  return recording;
}

void set_recording(ProjectRecording recording, Project& project) {
  const std::optional<ProjectRecording>& old = project.recording;
  if (old && old->frames == recording.frames &&
      (!old->loaded || (old->paths == recording.paths && old->topic == recording.topic))) {
    recording.runs = old->runs;
    recording.shown_run = old->shown_run;
  }
  recording.id = project.next_id++;
  project.recording = std::move(recording);
}

void add_run(const std::string& label, const std::shared_ptr<const Trajectory>& trajectory,
             Project& project) {
  project.recording->shown_run = project.recording->runs.size();
  project.recording->runs.push_back({project.next_id++, label, trajectory});
}

SequenceRun view_of_run(const Sequence& sequence, std::string label, Trajectory trajectory,
                        const Progress& progress) {
  SequenceRun run{std::move(label), std::move(trajectory)};
  if (sequence.is_planar) {
    run.occupancy = make_occupancy_map(sequence, run.trajectory, progress);
    return run;
  }
  run.map = make_cloud_map(sequence, run.trajectory, kMostPreviewPoints, progress);
  Scan whole;
  whole.origin = run.map.origin;
  whole.points = run.map.points.empty() ? Points{Point::Zero()} : run.map.points;
  run.preview = std::make_shared<const Preview>(make_preview(whole, 100'000));
  return run;
}

Preview map_so_far(const SequenceRun& run, size_t frame, size_t most_points) {
  const Preview& whole = *run.preview;
  Preview part{spread_sample(PointSpan(run.map.points).first(run.map.sizes.at(frame)), most_points),
               whole.origin, whole.core, whole.extent, whole.under_ceiling};
  Random(1).shuffle(part.points);
  return part;
}

}  // namespace backsight
