#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// The rows and columns of an organised scan.
struct ScanGrid {
  uint32_t rows = 0;
  uint32_t columns = 0;
};

/// Which scan of which file, and how that file looked when it was read.
struct ScanSource {
  std::filesystem::path file;
  size_t index = 0;
  uint64_t bytes = 0;
  std::filesystem::file_time_type modified;
};

/// A scan at working resolution. Shared and never changed: registration changes poses only.
struct Scan {
  std::string name;
  ScanSource source;

  /// File coordinates are `origin + point`. The sum is taken in double precision, so UTM loses nothing.
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  Points points;

  /// Valid points in the file; `points` may hold fewer.
  uint64_t file_points = 0;

  /// Only what the file states. The scanner is in file coordinates.
  std::optional<double> metres_per_unit;
  std::optional<Eigen::Vector3d> scanner;
  std::optional<ScanGrid> grid;

  Pose file_from_local() const { return translation_by(origin); }
};

using ScanPtr = std::shared_ptr<const Scan>;

/// Converts `target_from_source` between the files' coordinates and those of `Scan::points`.
inline Pose to_local(const Pose& between_files, const Scan& source, const Scan& target) {
  return make_pose(between_files.linear(), between_files * source.origin - target.origin);
}

inline Pose to_files(const Pose& local, const Scan& source, const Scan& target) {
  return make_pose(local.linear(), local.translation() + (target.origin - local.linear() * source.origin));
}

}  // namespace backsight
