#include "engine/odometry/run_export.hpp"

#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/tables/trajectory_file.hpp"
#include "engine/odometry/cloud_map.hpp"
#include "engine/odometry/occupancy_map.hpp"

namespace backsight {

std::vector<std::filesystem::path> files_of_map(const std::filesystem::path& file) {
  if (std::vector<std::filesystem::path> files = files_of_occupancy_map(file); !files.empty()) return files;
  const Format* const format = find_format(file);
  if (format == nullptr || format->output == nullptr)
    throw UsageError(file.string() +
                     ": a map is a cloud such as .ply, .las or .e57, a .png, or for ROS a .pgm or .yaml");
  return {file};
}

std::vector<std::filesystem::path> export_map(const Sequence& sequence, const Trajectory& trajectory,
                                              const std::filesystem::path& file, const Progress& progress) {
  constexpr size_t kMostMapPoints = 10'000'000;
  if (!files_of_occupancy_map(file).empty())
    return write_map(make_occupancy_map(sequence, trajectory, progress), trajectory, file);
  write_cloud_map(make_cloud_map(sequence, trajectory, kMostMapPoints, progress.part(0, 0.8)), file,
                  progress.part(0.8, 1));
  return {file};
}

void export_trajectory(const Sequence& sequence, const Trajectory& trajectory, TrajectoryForm form,
                       const std::filesystem::path& file) {
  std::vector<StampedPose> poses;
  const bool is_kitti = form == TrajectoryForm::kKitti;
  const Pose camera = is_kitti ? sequence.camera_from_lidar.value_or(Pose::Identity()) : Pose::Identity();
  for (const FrameOutcome& frame : trajectory.frames)
    poses.push_back({camera * frame.world_from_scan * camera.inverse(),
                     is_kitti ? std::nullopt : sequence.seconds_of(poses.size())});
  write_atomically(file, is_kitti ? kitti_text(poses) : tum_text(poses));
}

}  // namespace backsight
