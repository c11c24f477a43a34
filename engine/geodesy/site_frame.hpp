#pragma once

#include <memory>

#include "engine/geodesy/reference_system.hpp"
#include "engine/geometry/pose.hpp"

namespace backsight {

class Topocentre;

/// A Cartesian frame about one place of the world, in which scans are rigid. A grid is not one: it has a
/// scale, and its heights follow the earth's curve. Both are in the project's unit. For one thread at a time.
class SiteFrame {
 public:
  /// For a world that is Cartesian itself.
  explicit SiteFrame(const Eigen::Vector3d& origin) : origin_(origin) {}
  /// Heights are taken for heights above the ellipsoid. Throws an `InputError` if the grid was not made for
  /// that place.
  SiteFrame(const Eigen::Vector3d& origin, const ReferenceSystem& grid, double metres_per_unit);

  Eigen::Vector3d to_site(const Eigen::Vector3d& world) const;
  Eigen::Vector3d to_world(const Eigen::Vector3d& site) const;
  /// The world's axes at a place of the site, as columns. The third is the plumb line.
  Eigen::Matrix3d axes_at(const Eigen::Vector3d& site) const;
  /// What the grid makes of level lengths there: its scale, in each direction.
  Eigen::Matrix2d stretch_at(const Eigen::Vector3d& site) const;

  /// These keep a pose rigid, and are exact at its origin.
  Pose pose_in_site(const Pose& world_from_thing) const;
  Pose pose_in_world(const Pose& site_from_thing) const;

 private:
  Eigen::Matrix3d slope_at(const Eigen::Vector3d& site) const;

  Eigen::Vector3d origin_;
  double metres_per_unit_ = 1;
  std::shared_ptr<const Topocentre> topocentre_;
};

/// A pose, and then a stretch in plan about `centre`.
Eigen::Affine3d stretched(const Pose& pose, const Eigen::Matrix2d& stretch, const Eigen::Vector3d& centre);

}  // namespace backsight
