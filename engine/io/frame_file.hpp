#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/lidar_frame.hpp"
#include "engine/io/point_stream.hpp"

namespace backsight {

/// A frame is held whole, so one with more points is refused.
inline constexpr size_t kMostPointsInFrame = 20'000'000;

/// One scan of any file, with its grid, its channels and its times where it has them. A file that states no
/// unit is taken to be in `usual_unit`.
LidarFrame read_lidar_frame(const std::filesystem::path& file, size_t index = 0, const ReadHints& hints = {},
                            double usual_unit = 1, const Progress& progress = {});

/// The same from the blocks that `read` gives, whose numbers are `unit` metres.
LidarFrame assemble_lidar_frame(const std::filesystem::path& file, const ScanHeader& header, double unit,
                                const std::function<void(const BlockSink&)>& read);

}  // namespace backsight
