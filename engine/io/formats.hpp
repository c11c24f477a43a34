#pragma once

#include "engine/io/point_stream.hpp"

namespace backsight {

struct Format {
  std::string name;
  /// Lower case, with the dot.
  std::vector<std::string> endings;
  std::unique_ptr<ScanReader> (*open)(const std::filesystem::path&) = nullptr;
  /// Null where the format is only read.
  std::unique_ptr<ScanWriter> (*create)(const std::filesystem::path&, const ScanHeader&) = nullptr;
};

const std::vector<Format>& formats();

/// Both choose by the file's ending, and list the known ones if it is not among them.
const Format& format_for_reading(const std::filesystem::path& path);
const Format& format_for_writing(const std::filesystem::path& path);

std::unique_ptr<ScanReader> open_ply(const std::filesystem::path& path);
std::unique_ptr<ScanReader> open_pcd(const std::filesystem::path& path);
std::unique_ptr<ScanReader> open_text_table(const std::filesystem::path& path);
std::unique_ptr<ScanReader> open_kitti(const std::filesystem::path& path);
std::unique_ptr<ScanReader> open_nuscenes(const std::filesystem::path& path);
std::unique_ptr<ScanWriter> create_ply(const std::filesystem::path& path, const ScanHeader& header);

}  // namespace backsight
