#include "engine/odometry/reference.hpp"

#include <fmt/format.h>

#include <map>

#include "engine/geometry/twist.hpp"
#include "engine/io/tables/trajectory_file.hpp"

namespace backsight {
namespace {

// These give none unless they have a pose for every frame.

std::vector<Pose> poses_by_name(const std::vector<StampedPose>& poses, const Sequence& sequence) {
  std::map<std::filesystem::path, Pose> named;
  for (const StampedPose& pose : poses)
    named[std::filesystem::path(pose.name).filename()] = pose.world_from_scan;
  std::vector<Pose> found;
  for (size_t i = 0; i < sequence.size(); ++i) {
    const auto pose = named.extract(sequence.file_of(i).filename());
    if (!pose) return {};
    found.push_back(pose.mapped());
  }
  return found;
}

std::vector<Pose> poses_by_time(std::vector<StampedPose> poses, const Sequence& sequence) {
  constexpr double kSlackSeconds = 0.01;
  if (poses.size() < 2 || !poses.front().seconds) return {};
  std::ranges::stable_sort(poses, {}, &StampedPose::seconds);
  std::vector<Pose> found;
  for (size_t i = 0; i < sequence.size(); ++i) {
    const std::optional<double> seconds = sequence.seconds_of(i);
    if (!seconds || *seconds < *poses.front().seconds - kSlackSeconds ||
        *seconds > *poses.back().seconds + kSlackSeconds)
      return {};
    const auto after =
        std::ranges::lower_bound(poses.begin() + 1, poses.end() - 1, seconds, {}, &StampedPose::seconds);
    const StampedPose& before = *(after - 1);
    const double share = (*seconds - *before.seconds) / std::max(1e-9, *after->seconds - *before.seconds);
    found.push_back(before.world_from_scan *
                    pose_after(share * twist_to(before.world_from_scan.inverse() * after->world_from_scan)));
  }
  return found;
}

void take_reference_beside(Sequence& sequence) {
  const std::filesystem::path& first = sequence.files.front();
  const std::filesystem::path file = is_recording(first)
                                         ? std::filesystem::path(first).replace_extension(".tum")
                                         : first.parent_path() / "poses.tsv";
  try {
    sequence.reference = is_recording(first) ? poses_by_time(read_trajectory(file), sequence)
                                             : poses_by_name(read_trajectory(file), sequence);
    if (!sequence.reference.empty()) sequence.reference_file = file;
  } catch (const InputError&) {
    // No one asked for it.
    sequence.reference.clear();
  }
}

std::vector<Pose> poses_for(const std::filesystem::path& file, const Sequence& sequence) {
  const std::vector<StampedPose> poses = read_trajectory(file);
  std::vector<Pose> found = poses_by_name(poses, sequence);
  if (found.empty()) found = poses_by_time(poses, sequence);
  if (!found.empty()) return found;
  if (poses.size() != sequence.size())
    throw InputError(
        file, fmt::format("it has {} poses for {} frames, and neither names nor times that cover them all",
                          poses.size(), sequence.size()));
  const bool is_kitti = !poses.front().seconds && poses.front().name.empty();
  const Pose camera = is_kitti ? sequence.camera_from_lidar.value_or(Pose::Identity()) : Pose::Identity();
  for (const StampedPose& pose : poses) found.push_back(camera.inverse() * pose.world_from_scan * camera);
  return found;
}

void look_for_calibration(const std::filesystem::path& folder, Sequence& sequence) {
  if (std::error_code ignored;
      !sequence.camera_from_lidar && std::filesystem::is_regular_file(folder / "calib.txt", ignored))
    sequence.camera_from_lidar = read_kitti_calibration(folder / "calib.txt");
}

}  // namespace

void load_reference(const std::filesystem::path& file, Sequence& sequence) {
  look_for_calibration(file.parent_path(), sequence);
  sequence.reference = poses_for(file, sequence);
  sequence.reference_file = file;
}

Sequence open_sequence(const std::vector<std::filesystem::path>& paths,
                       const std::filesystem::path& reference, const Progress& progress,
                       const std::string& topic) {
  Sequence sequence(paths, progress, topic);
  if (const std::filesystem::path& first = sequence.files.front(); !is_recording(first)) {
    const std::filesystem::path folder = std::filesystem::absolute(first).lexically_normal().parent_path();
    look_for_calibration(folder, sequence);
    if (folder.filename() == "velodyne") look_for_calibration(folder.parent_path(), sequence);
  }
  if (!reference.empty()) load_reference(reference, sequence);
  if (sequence.reference.empty()) take_reference_beside(sequence);
  return sequence;
}

}  // namespace backsight
