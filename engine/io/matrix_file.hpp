#pragma once

#include <filesystem>
#include <string>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// Sixteen numbers by rows. Refuses a matrix that scales, shears or mirrors; keeps the numbers as written.
Pose read_matrix(const std::filesystem::path& path);

/// Why a matrix is no rigid motion; empty if it is one.
std::string fault_of_pose(const Eigen::Matrix4d& matrix);

/// Four lines, with every digit that a double holds: at UTM coordinates the twelfth decimal still counts.
std::string matrix_text(const Pose& pose);
void write_matrix(const std::filesystem::path& path, const Pose& pose);

}  // namespace backsight
