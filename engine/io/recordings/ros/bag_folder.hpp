#pragma once

#include <filesystem>
#include <vector>

namespace backsight::ros {

/// By its ending.
bool is_bag(const std::filesystem::path& file);

/// Whether it is a folder whose scan files are the parts of a bag.
bool is_bag_folder(const std::filesystem::path& path);

/// The bags in a folder: those that a ROS 2 bag's metadata.yaml lists, in its order and even if some are
/// missing, or else all of them in natural order. None for a file.
std::vector<std::filesystem::path> parts_in(const std::filesystem::path& folder);

}  // namespace backsight::ros
