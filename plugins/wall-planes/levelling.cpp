#include "plugins/wall-planes/levelling.hpp"

#include "plugins/wall-planes/msac.hpp"

namespace backsight::wall_planes {
namespace {

bool are_parallel(const Point& first, const Point& second) {
  return first.cross(second).norm() < std::sin(to_radians(0.5));
}

/// How many normals would be level, and how many plumb, if `up` were up.
struct Support {
  size_t floors = 0;
  size_t walls = 0;
};

Support support_for(const Point& up, PointSpan normals) {
  const auto across = static_cast<float>(std::sin(to_radians(1)));
  const auto along = static_cast<float>(std::cos(to_radians(1)));
  Support support;
  for (const Point& normal : normals) {
    const float cosine = std::abs(normal.dot(up));
    support.floors += cosine > along ? 1 : 0;
    support.walls += cosine < across ? 1 : 0;
  }
  return support;
}

/// One normal for the best supported plane and all that are parallel to it. Walls and ceiling side with the
/// floor against a ramp.
Eigen::Vector3d pooled_normal(const std::vector<FoundPlane>& planes, PointSpan normals) {
  std::vector<size_t> support;
  support.reserve(planes.size());
  for (const FoundPlane& plane : planes) {
    const Support each = support_for(plane.normal, normals);
    support.push_back(each.floors + each.walls);
  }
  const Point& leader = planes[std::max_element(support.begin(), support.end()) - support.begin()].normal;
  Eigen::Matrix3d scatter = Eigen::Matrix3d::Zero();
  for (const FoundPlane& plane : planes) {
    if (are_parallel(plane.normal, leader))
      scatter += static_cast<double>(plane.inliers.size()) * plane.spread.covariance;
  }
  return thinnest_direction(scatter);
}

/// Whether two of the planes are parallel to `up`'s and a storey apart.
bool has_ceiling(const std::vector<FoundPlane>& planes, const Eigen::Vector3d& up, double metre) {
  Eigen::AlignedBox1d heights;
  for (const FoundPlane& plane : planes) {
    if (are_parallel(plane.normal, up.cast<float>())) heights.extend(up.transpose() * plane.spread.centre);
  }
  return heights.sizes()[0] > 2 * metre;
}

}  // namespace

Eigen::Vector3d find_up(SurfaceSpan surface, const Options& options, const Lengths& lengths, Random& random,
                        const Progress& progress) {
  const auto roughly_level = static_cast<float>(std::cos(to_radians(options.max_tilt + 10)));
  Points flat;
  for (size_t i = 0; i < surface.size(); ++i) {
    if (std::abs(surface.normals[i].z()) > roughly_level) flat.push_back(surface.points[i]);
  }
  const PlaneRule rule{.least_cosine = static_cast<float>(std::cos(to_radians(options.max_tilt)))};
  const size_t wanted = options.levelling == Levelling::kPublished ? 1 : 4;
  std::vector<FoundPlane> planes;
  while (planes.size() < wanted) {
    std::optional<FoundPlane> plane = take_plane(flat, rule, lengths.plane_tolerance, random, progress);
    if (!plane || plane->inliers.size() < lengths.plane_points) break;
    planes.push_back(std::move(*plane));
  }
  if (planes.empty()) return Eigen::Vector3d::UnitZ();
  const Eigen::Vector3d up = pooled_normal(planes, surface.normals);
  if (!rule.allows(up.cast<float>())) return Eigen::Vector3d::UnitZ();
  // Open ground slopes, so without a ceiling the walls must stand straighter for the correction.
  if (options.levelling == Levelling::kAgreeingPlanes && !has_ceiling(planes, up, lengths.metre) &&
      support_for(up.cast<float>(), surface.normals).walls <
          support_for(Point::UnitZ(), surface.normals).walls)
    return Eigen::Vector3d::UnitZ();
  return std::copysign(1.0, up.z()) * up;
}

}  // namespace backsight::wall_planes
