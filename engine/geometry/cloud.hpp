#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <cstdint>
#include <span>
#include <vector>

namespace backsight {

using Point = Eigen::Vector3f;
using Points = std::vector<Point>;
using PointSpan = std::span<const Point>;

/// Points with unit normals, borrowed.
struct SurfaceSpan {
  PointSpan points;
  PointSpan normals;

  size_t size() const { return points.size(); }
  SurfaceSpan first(size_t count) const {
    count = std::min(count, size());
    return {points.first(count), normals.first(count)};
  }
};

/// Points with unit normals.
struct Surface {
  Points points;
  Points normals;

  size_t size() const { return points.size(); }
  SurfaceSpan span() const { return {points, normals}; }
  void add(const Point& point, const Point& normal) {
    points.push_back(point);
    normals.push_back(normal);
  }
};

/// Where a cloud's mass lies.
struct Spread {
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();

  /// Root mean square distance from the centre.
  double radius() const { return std::sqrt(covariance.trace()); }
};

Spread spread_of(PointSpan points);

/// The box that remains when `share` of the points are cut off each side, so that strays do not count.
Eigen::AlignedBox3f trimmed_bounds(PointSpan points, double share);

/// At most `count` points, one from each of as many equal stretches. The place within a stretch varies, so
/// that the rows of an organised scan cannot alias.
Points spread_sample(PointSpan points, size_t count);

}  // namespace backsight
