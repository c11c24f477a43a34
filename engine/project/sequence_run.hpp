#pragma once

#include "engine/odometry/cloud_map.hpp"
#include "engine/odometry/occupancy_map.hpp"
#include "engine/odometry/odometry_run.hpp"
#include "engine/project/preview.hpp"

namespace backsight {

/// A finished run, ready to be shown.
struct SequenceRun {
  /// The method with its sampler and settings.
  std::string label;
  Trajectory trajectory;
  /// The first for 2D scans, the second for 3D ones.
  OccupancyMap occupancy{};
  CloudMap map{};
  /// The whole map, for framing it and for finding its ceiling.
  std::shared_ptr<const Preview> preview{};
};

SequenceRun run_for_viewing(const Sequence& sequence, const OdometryRequest& request, std::string label,
                            const Progress& progress);

/// The map as it was after a frame, thinned for drawing.
Preview map_so_far(const SequenceRun& run, size_t frame, size_t most_points);

}  // namespace backsight
