#pragma once

#include <filesystem>
#include <string>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// Sixteen numbers by rows. Refuses a matrix that scales, shears or mirrors; keeps the numbers as written.
Pose read_matrix(const std::filesystem::path& path);

/// The same for a matrix between the numbers of two files, given the `scale` of their scans.
Pose read_matrix(const std::filesystem::path& path, const Eigen::Vector3d& source_scale,
                 const Eigen::Vector3d& target_scale);

/// What another program says of a pair.
struct PoseList {
  /// As written: they need not be rigid.
  std::vector<Eigen::Matrix4d> matrices;
  /// From lines such as "# Inliers: 120".
  std::vector<std::pair<std::string, double>> figures;
};

/// Any number of matrices, one after the other.
PoseList read_pose_list(const std::filesystem::path& path);

/// Why a matrix is no rigid motion; empty if it is one.
std::string fault_of_pose(const Eigen::Matrix4d& matrix);

/// Four lines, with every digit that a double holds: at UTM coordinates the twelfth decimal still counts.
std::string matrix_text(const Eigen::Affine3d& matrix);
void write_matrix(const std::filesystem::path& path, const Eigen::Affine3d& matrix);

struct PoseRow {
  std::string name;
  std::filesystem::path file;
  Pose world_from_scanner;
  Eigen::Affine3d world_from_file;
};

/// CSV with each scanner's position and heading, and the matrix that moves its file.
std::string pose_table_text(std::span<const PoseRow> rows);

}  // namespace backsight
