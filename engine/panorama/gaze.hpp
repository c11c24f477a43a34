#pragma once

#include "engine/geometry/pose.hpp"

namespace backsight {

/// How a panorama is looked at. Offsets are from the middle of the picture, to the right and upwards, in
/// picture heights. Rays are in the scan's axes.
struct Gaze {
  /// All three in radians. `field` spans the picture's height.
  double heading = 0;
  double pitch = 0;
  double field = to_radians(70);
  /// Unrolled by azimuth and elevation, and not in perspective.
  bool is_flat = false;

  bool operator==(const Gaze&) const = default;

  /// The columns are right, up and ahead.
  Eigen::Matrix3d axes() const {
    const Eigen::Vector3d ahead = ray_by_angles(heading, pitch);
    const Eigen::Vector3d right(std::sin(heading), -std::cos(heading), 0);
    return (Eigen::Matrix3d() << right, right.cross(ahead), ahead).finished();
  }

  /// Zero beyond the poles of a flat picture.
  Eigen::Vector3d ray_at(const Eigen::Vector2d& offset) const {
    if (!is_flat) return axes() * (2 * std::tan(field / 2) * offset).homogeneous();
    const double elevation = pitch + field * offset.y();
    return std::abs(elevation) > std::numbers::pi / 2 || std::abs(field * offset.x()) > std::numbers::pi
               ? Eigen::Vector3d(0, 0, 0)
               : ray_by_angles(heading - field * offset.x(), elevation);
  }

  /// Absent behind the eye.
  std::optional<Eigen::Vector2d> offset_of(const Eigen::Vector3d& ray) const {
    if (is_flat)
      return Eigen::Vector2d(std::remainder(heading - std::atan2(ray.y(), ray.x()), 2 * std::numbers::pi),
                             std::atan2(ray.z(), ray.head<2>().norm()) - pitch) /
             field;
    const Eigen::Vector3d seen = axes().transpose() * ray;
    return seen.z() > 1e-3 * seen.norm()
               ? std::optional<Eigen::Vector2d>(seen.hnormalized() / (2 * std::tan(field / 2)))
               : std::nullopt;
  }

  static Eigen::Vector3d ray_by_angles(double azimuth, double elevation) {
    return {std::cos(elevation) * std::cos(azimuth), std::cos(elevation) * std::sin(azimuth),
            std::sin(elevation)};
  }
};

}  // namespace backsight
