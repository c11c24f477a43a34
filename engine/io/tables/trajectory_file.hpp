#pragma once

#include <filesystem>
#include <optional>

#include "engine/geometry/pose.hpp"

namespace backsight {

struct StampedPose {
  Pose world_from_scan = Pose::Identity();
  std::optional<double> seconds{};
  /// The frame's file, where a table names it.
  std::string name{};
};

/// KITTI's twelve numbers a line, TUM's eight, or a table with the columns file and m00 to m33.
std::vector<StampedPose> read_trajectory(const std::filesystem::path& path);

/// The line Tr of KITTI's calib.txt, `camera_from_lidar`; absent if it has none.
std::optional<Pose> read_kitti_calibration(const std::filesystem::path& path);

std::string kitti_text(std::span<const StampedPose> poses);
/// Poses without a time are numbered from zero.
std::string tum_text(std::span<const StampedPose> poses);

}  // namespace backsight
