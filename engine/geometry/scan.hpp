#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// The rows and columns of an organised scan.
struct ScanGrid {
  uint32_t rows = 0;
  uint32_t columns = 0;
};

/// Which scan of which file, and how that file looked when it was read.
struct ScanSource {
  std::filesystem::path file;
  size_t index = 0;
  uint64_t bytes = 0;
  std::filesystem::file_time_type modified;
  /// Of all its points and its scanner, by which the scan is known again. Zero until it has been read.
  uint64_t digest = 0;
};

/// What a user says about a file, where the file itself does not.
struct ReadHints {
  /// Overrides the file's own unit.
  std::optional<double> metres_per_unit{};
  /// A name for each column of a text table; "-" passes one over.
  std::vector<std::string> columns{};
  /// Which of a ROS bag's topics to read.
  std::string topic{};

  bool operator==(const ReadHints&) const = default;
};

struct Mesh;

/// A scan at working resolution. Shared and never changed: registration changes poses only.
struct Scan {
  std::string name;
  ScanSource source;

  /// File coordinates are `origin + point`. The sum is taken in double precision, so UTM loses nothing.
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  Points points;

  /// Valid points in the file; `points` may hold fewer.
  uint64_t file_points = 0;

  /// Only what the file states. The scanner is in file coordinates.
  std::optional<double> metres_per_unit;
  std::optional<Eigen::Vector3d> scanner;
  std::optional<ScanGrid> grid;

  /// Ones, unless the file was brought to another scan's unit, or gives heights in a unit of their own. What
  /// the engine calls file coordinates are the file's numbers times this; `metres_per_unit` is their unit.
  Eigen::Vector3d scale = Eigen::Vector3d::Ones();
  /// Longitude and latitude, which no rigid motion can register.
  bool is_in_degrees = false;
  ReadHints hints;
  /// When scanning began, in the seconds of the file's own clock.
  std::optional<double> time;
  /// The file's, as WKT or as "EPSG:n". Empty if it names none.
  std::string reference_system;
  /// The faces, if the file has any.
  std::shared_ptr<const Mesh> mesh;
  /// Whether the points were drawn from those faces, and not measured.
  bool is_model = false;
  /// What the reader decided or left out, in sentences for the user.
  std::vector<std::string> remarks;

  Pose file_from_local() const { return translation_by(origin); }
};

using ScanPtr = std::shared_ptr<const Scan>;

/// Converts `target_from_source` between the files' coordinates and those of `Scan::points`.
inline Pose to_local(const Pose& between_files, const Scan& source, const Scan& target) {
  return make_pose(between_files.linear(), between_files * source.origin - target.origin);
}

inline Pose to_files(const Pose& local, const Scan& source, const Scan& target) {
  return make_pose(local.linear(), local.translation() + (target.origin - local.linear() * source.origin));
}

/// A pose as a matrix between the numbers that the two files hold. It is rigid if they share one unit.
inline Eigen::Affine3d between_numbers(const Pose& target_from_source, const Eigen::Vector3d& source_scale,
                                       const Eigen::Vector3d& target_scale) {
  Eigen::Affine3d matrix = Eigen::Affine3d::Identity();
  matrix.linear() =
      target_scale.cwiseInverse().asDiagonal() * target_from_source.linear() * source_scale.asDiagonal();
  matrix.translation() = target_from_source.translation().cwiseQuotient(target_scale);
  return matrix;
}

}  // namespace backsight
