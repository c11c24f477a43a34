#pragma once

#include "engine/core/progress.hpp"
#include "engine/simulate/moving_lidar.hpp"
#include "engine/workflow/write_plan.hpp"

namespace backsight {

inline constexpr double kLidarRangeNoise = 0.01;

/// Makes the folder, and adds what `write_drive` writes there.
void add_drive_files(const std::filesystem::path& capture, WritePlan& plan);

/// Records a drive as an Ouster capture. Its metadata goes beside it as .json, and its true poses as .tum.
void write_drive(const MovingLidar& lidar, size_t frames, const std::filesystem::path& capture,
                 const Progress& progress = {});

}  // namespace backsight
