#include "engine/workflow/odometry.hpp"

#include "engine/core/random.hpp"
#include "engine/io/export/export.hpp"

namespace backsight {

OdometryRequest OdometryChoice::request_for(const Sequence& sequence, const PluginRegistry& plugins) const {
  OdometryRequest request = plugins.odometry_request(id_for(sequence), settings);
  request.to_local_map = to_local_map;
  return request;
}

void OdometryOutputs::check(const Sequence& sequence) const {
  for (const std::filesystem::path& map : maps) check_map_destination(map, sequence);
  if (!kitti.empty() && kitti == tum) throw UsageError("--kitti and --tum name the same file");
  for (const std::filesystem::path& file : {kitti, tum}) {
    if (!file.empty()) check_destination(file, sequence.inputs());
  }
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

SequenceRun run_for_viewing(const Sequence& sequence, const OdometryChoice& choice,
                            const PluginRegistry& plugins, const Progress& progress) {
  SequenceRun run{Entrant{choice.id_for(sequence), choice.settings}.label(),
                  run_odometry(sequence, choice.request_for(sequence, plugins), progress.part(0, 0.8))};
  if (sequence.is_planar) {
    run.occupancy = make_occupancy_map(sequence, run.trajectory, progress.part(0.8, 1));
    return run;
  }
  run.map = make_cloud_map(sequence, run.trajectory, kMostPreviewPoints, progress.part(0.8, 1));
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
