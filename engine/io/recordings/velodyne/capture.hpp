#pragma once

#include "engine/io/recordings/recording.hpp"

namespace backsight::velodyne {

/// Whether a packet capture begins mostly with a Velodyne's packets.
bool is_capture(const std::filesystem::path& file);

/// The turns of the first sensor in it. They begin where the capture does, so that the first is whole.
std::shared_ptr<const Recording> open_capture(const std::filesystem::path& file, const Progress& progress);

}  // namespace backsight::velodyne
