#pragma once

#include "engine/geometry/scan.hpp"

namespace backsight {

/// A picture that a scanner's camera took, as an E57 describes it.
struct Photograph {
  enum class Projection : uint8_t { kPinhole, kSpherical, kCylindrical };

  Projection projection = Projection::kPinhole;
  /// From the numbers of its scan's file.
  Pose camera_from_file = Pose::Identity();
  Eigen::Array2d size = Eigen::Array2d::Zero();
  /// A pixel's angles; or across a plane or a cylinder, its lengths over the distance to that.
  Eigen::Array2d pitch = Eigen::Array2d::Zero();
  Eigen::Array2d principal = Eigen::Array2d::Zero();
  /// A JPEG or a PNG.
  std::string bytes{};

  /// Where a place of the file lies in it, as shares of its width and height from the top left.
  std::optional<Eigen::Array2d> share_at(const Eigen::Vector3d& place) const;
};

/// Those of a scan that say how they were taken. Only E57 has any.
std::vector<Photograph> read_photographs(const ScanSource& source);

}  // namespace backsight
