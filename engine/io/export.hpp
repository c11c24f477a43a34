#pragma once

#include "engine/io/point_stream.hpp"

namespace backsight {

/// Throws if `destination` cannot be written or is one of `inputs`, before any long work is done.
void check_destination(const std::filesystem::path& destination,
                       const std::vector<std::filesystem::path>& inputs);

/// Streams a scan's file again at full resolution, moves its valid points, turns their normals and keeps the
/// other attributes. Refuses a source that has changed since it was read. Returns the number of points.
uint64_t export_scan(const ScanSource& source, const Pose& output_from_file,
                     const std::filesystem::path& destination, const Progress& progress = {});

}  // namespace backsight
