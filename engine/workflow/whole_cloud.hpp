#pragma once

#include "engine/io/point_stream.hpp"

namespace backsight {

/// A scan at full resolution with its attributes, for programs that want the points themselves.
struct WholeCloud {
  ScanHeader header;
  /// Three numbers for each point.
  std::vector<double> positions;
  /// A column for each of the header's fields. That of a 64-bit integer holds its bits, since a double would
  /// round it.
  std::vector<std::vector<double>> attributes;
};

/// Its valid points. A file of several scans needs the `index` of one.
WholeCloud read_whole_cloud(const std::filesystem::path& file, std::optional<size_t> index,
                            const ReadHints& hints, const Progress& progress = {});

/// In the format of the file's ending. `attributes` are as in `WholeCloud`. Returns what that could not keep.
std::vector<std::string> write_whole_cloud(const std::filesystem::path& file, const ScanHeader& header,
                                           std::span<const double> positions,
                                           const std::vector<std::span<const double>>& attributes,
                                           const Progress& progress = {});

}  // namespace backsight
