#include "engine/geodesy/site_frame.hpp"

#include <fmt/format.h>

#include "engine/core/error.hpp"
#include "engine/geodesy/proj/proj_module.hpp"

namespace backsight {

SiteFrame::SiteFrame(const Eigen::Vector3d& origin, const ReferenceSystem& grid, double metres_per_unit)
    : origin_(origin),
      metres_per_unit_(metres_per_unit),
      topocentre_(proj_library().topocentre(grid.definition, origin * metres_per_unit)) {
  if (!topocentre_ || !(degrees_outside(grid, grid, origin.head<2>() * metres_per_unit / grid.units().x()) <
                        kDegreesBeyondArea))
    throw InputError(fmt::format("The site lies outside the area of {}.", grid.name));
  if (!(slope_at(Eigen::Vector3d::Zero()).determinant() > 0))
    throw InputError(fmt::format("The axes of {} are a mirror image of the ground.", grid.name));
}

Eigen::Vector3d SiteFrame::to_site(const Eigen::Vector3d& world) const {
  if (!topocentre_) return world - origin_;
  return topocentre_->from_grid(world * metres_per_unit_) / metres_per_unit_;
}

Eigen::Vector3d SiteFrame::to_world(const Eigen::Vector3d& site) const {
  if (!topocentre_) return site + origin_;
  return topocentre_->to_grid(site * metres_per_unit_) / metres_per_unit_;
}

Eigen::Matrix3d SiteFrame::slope_at(const Eigen::Vector3d& site) const {
  const double step = 10 / metres_per_unit_;
  Eigen::Matrix3d slope;
  for (int axis = 0; axis < 3; ++axis) {
    const Eigen::Vector3d along = step * Eigen::Vector3d::Unit(axis);
    slope.col(axis) = (to_world(site + along) - to_world(site - along)) / (2 * step);
  }
  return slope;
}

Eigen::Matrix3d SiteFrame::axes_at(const Eigen::Vector3d& site) const {
  if (!topocentre_) return Eigen::Matrix3d::Identity();
  const Eigen::Matrix3d slope = slope_at(site);
  const Eigen::Matrix3d level = levelling(slope.row(2).transpose().normalized()).transpose();
  const Eigen::Matrix3d plan = slope * level;
  return level * turn_about_z(std::atan2(plan(0, 1) - plan(1, 0), plan(0, 0) + plan(1, 1))).linear();
}

Eigen::Matrix2d SiteFrame::stretch_at(const Eigen::Vector3d& site) const {
  if (!topocentre_) return Eigen::Matrix2d::Identity();
  return (slope_at(site) * axes_at(site)).topLeftCorner<2, 2>();
}

Pose SiteFrame::pose_in_site(const Pose& world_from_thing) const {
  const Eigen::Vector3d place = to_site(world_from_thing.translation());
  return make_pose(axes_at(place) * world_from_thing.linear(), place);
}

Pose SiteFrame::pose_in_world(const Pose& site_from_thing) const {
  const Eigen::Vector3d place = site_from_thing.translation();
  return make_pose(axes_at(place).transpose() * site_from_thing.linear(), to_world(place));
}

Eigen::Affine3d stretched(const Pose& pose, const Eigen::Matrix2d& stretch, const Eigen::Vector3d& centre) {
  Eigen::Affine3d whole = pose;
  if (stretch.isIdentity(0)) return whole;
  whole.linear().topRows<2>() = stretch * pose.linear().topRows<2>();
  whole.translation().head<2>() = centre.head<2>() + stretch * (pose.translation() - centre).head<2>();
  return whole;
}

}  // namespace backsight
