#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/scan.hpp"

namespace backsight {

/// Scans in the order in which a moving sensor took them, each in the sensor's frame.
struct Sequence {
  std::string name;
  /// A frame without a return has no points.
  std::vector<ScanPtr> frames;
  /// The files' own `world_from_scan` for each frame, or none. Only for comparison: no method sees them.
  std::vector<Pose> reference;
  std::vector<std::filesystem::path> files;
};

/// CARMEN logs, or files and folders of scans.
Sequence load_sequence(const std::vector<std::filesystem::path>& paths, const Progress& progress = {});

}  // namespace backsight
