#pragma once

#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"

namespace backsight {

/// What `export_map` writes. Throws for an ending that it does not know.
std::vector<std::filesystem::path> files_of_map(const std::filesystem::path& file);

/// By the file's ending: an occupancy grid for .png, .pgm and .yaml, and else a cloud. Returns the files.
std::vector<std::filesystem::path> export_map(const Sequence& sequence, const Trajectory& trajectory,
                                              const std::filesystem::path& file,
                                              const Progress& progress = {});

enum class TrajectoryForm : uint8_t { kKitti, kTum };

void export_trajectory(const Sequence& sequence, const Trajectory& trajectory, TrajectoryForm form,
                       const std::filesystem::path& file);

}  // namespace backsight
