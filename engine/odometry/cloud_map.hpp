#pragma once

#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"

namespace backsight {

/// All frames in the first one's world, a point for each voxel, in the order in which they were first seen.
struct CloudMap {
  /// In the sequence's unit.
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  Points points;
  /// Empty unless the frames have them.
  std::vector<float> intensities;
  /// For each frame, how many points the map had after it.
  std::vector<size_t> sizes;
  std::optional<double> metres_per_unit;
};

/// A frame's points, deskewed as its run had them, in the world less `origin`.
Points placed_points(const LidarFrame& frame, const FrameOutcome& outcome, const Sequence& sequence,
                     const Eigen::Vector3d& origin);

/// Reads the frames again. The spacing is a quarter of the run's voxel, and doubles whenever the map has over
/// `most_points`. Failed frames are left out.
CloudMap make_cloud_map(const Sequence& sequence, const Trajectory& trajectory, size_t most_points,
                        const Progress& progress = {});

/// In any format that scans are exported in.
void write_cloud_map(const CloudMap& map, const std::filesystem::path& file, const Progress& progress = {});

}  // namespace backsight
