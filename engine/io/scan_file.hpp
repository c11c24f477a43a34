#pragma once

#include "engine/io/point_stream.hpp"
#include "engine/io/scan_builder.hpp"

namespace backsight {

struct LoadOptions {
  ReadHints hints{};
  /// Only this scan of the file.
  std::optional<size_t> index{};
  /// How many scans besides the file's will be in memory; the more there are, the fewer points each keeps.
  size_t other_scans = 0;
};

/// How many points each of `scan_count` scans keeps in memory.
size_t working_points(size_t scan_count);

/// Every scan of a file that has a usable point, at working resolution. Refuses a file with none.
std::vector<ScanPtr> load_scans(const std::filesystem::path& path, const Progress& progress = {},
                                const LoadOptions& options = {});

/// The same for a file that must hold exactly one.
ScanPtr load_scan(const std::filesystem::path& path, const Progress& progress = {},
                  const LoadOptions& options = {});

/// The scan's remarks, each after the name of its file.
std::vector<std::string> remarks_on(const Scan& scan);

struct ScanSummary {
  ScanHeader header;
  /// Valid points only, and their bounds in file coordinates.
  uint64_t points = 0;
  Eigen::AlignedBox3d bounds;
  uint64_t faces = 0;
};

std::vector<ScanSummary> summarise_file(const std::filesystem::path& path, const Progress& progress = {},
                                        const ReadHints& hints = {});

/// A scan as its file is now.
ScanSource source_at(const std::filesystem::path& path, size_t index = 0);

/// Throws unless the file is as it was when it was read.
void check_unchanged(const ScanSource& source);

/// The files themselves, and the scan files in any folders among them, in natural order.
std::vector<std::filesystem::path> scan_files_in(const std::vector<std::filesystem::path>& paths);

}  // namespace backsight
