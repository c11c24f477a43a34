#pragma once

#include "engine/odometry/sequence.hpp"
#include "engine/odometry/trajectory.hpp"

namespace backsight {

/// Throws now what `export_map` would throw later, and refuses to overwrite a frame.
void check_map_destination(const std::filesystem::path& file, const Sequence& sequence);

/// By the file's ending: an occupancy grid for .png, .pgm and .yaml, and else a cloud. Returns the files.
std::vector<std::filesystem::path> export_map(const Sequence& sequence, const Trajectory& trajectory,
                                              const std::filesystem::path& file,
                                              const Progress& progress = {});

enum class TrajectoryForm : uint8_t { kKitti, kTum };

void export_trajectory(const Sequence& sequence, const Trajectory& trajectory, TrajectoryForm form,
                       const std::filesystem::path& file);

}  // namespace backsight
