#pragma once

#include "engine/io/point_stream.hpp"

namespace backsight {

/// Every scan of a file, at working resolution. Refuses a file without a usable point.
std::vector<ScanPtr> load_scans(const std::filesystem::path& path, const Progress& progress = {});

/// The same for a file that must hold exactly one.
ScanPtr load_scan(const std::filesystem::path& path, const Progress& progress = {});

struct ScanSummary {
  ScanHeader header;
  /// Valid points only, and their bounds in file coordinates.
  uint64_t points = 0;
  Eigen::AlignedBox3d bounds;
};

std::vector<ScanSummary> summarise_file(const std::filesystem::path& path, const Progress& progress = {});

/// A scan as its file is now.
ScanSource source_at(const std::filesystem::path& path, size_t index = 0);

}  // namespace backsight
