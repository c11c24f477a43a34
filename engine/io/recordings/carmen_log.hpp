#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"

namespace backsight {

struct LaserSweep {
  /// In metres, in the laser's frame, without the beams that had no return.
  Points points;
  /// Where the log has the laser: by wheels, or by a later correction.
  Pose world_from_laser;
};

bool is_carmen_log(const std::filesystem::path& file);

/// The ROBOTLASER1 messages of a CARMEN log, plain or packed by gzip; failing those, its FLASER messages.
std::vector<LaserSweep> read_carmen_log(const std::filesystem::path& file, const Progress& progress = {});

}  // namespace backsight
