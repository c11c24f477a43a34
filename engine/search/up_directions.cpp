#include "engine/search/up_directions.hpp"

#include "engine/geometry/pose.hpp"
#include "engine/search/limits.hpp"

namespace backsight {
namespace {

/// The sum of the normals within a cone about either end of `axis`.
Point sum_in_cone(PointSpan normals, const Point& axis, double degrees) {
  const auto least_cosine = static_cast<float>(std::cos(to_radians(degrees)));
  Point sum = Point::Zero();
  for (const Point& normal : normals) {
    const float cosine = normal.dot(axis);
    sum += (std::abs(cosine) > least_cosine ? std::copysign(1.0F, cosine) : 0.0F) * normal;
  }
  return sum;
}

}  // namespace

std::vector<PlaneFamily> plane_families(PointSpan normals, size_t count) {
  Points rest = spread_sample(normals, 1500);
  const auto total = static_cast<double>(rest.size());
  std::vector<PlaneFamily> families;
  while (families.size() < count && !rest.empty()) {
    const Points few = spread_sample(rest, 256);
    Point best = Point::Zero();
    for (const Point& seed : spread_sample(rest, 48)) {
      const Point sum = sum_in_cone(few, seed, 10);
      if (sum.squaredNorm() > best.squaredNorm()) best = sum;
    }
    if (best.isZero()) break;
    for (const double degrees : {10, 7, 5, 5}) {
      const Point sum = sum_in_cone(rest, best.normalized(), degrees);
      if (!sum.isZero()) best = sum;
    }
    const Point axis = best.normalized();
    families.push_back({axis.cast<double>().normalized(), sum_in_cone(rest, axis, 10).norm() / total});
    std::erase_if(rest, [&](const Point& normal) { return std::abs(normal.dot(axis)) > 0.85F; });
  }
  return families;
}

std::optional<Eigen::Vector3d> floor_near_z(PointSpan normals) {
  for (const PlaneFamily& family : plane_families(normals, 3)) {
    if (family.share > kProposalLimits.smallest_floor &&
        std::abs(family.normal.z()) > std::cos(to_radians(kProposalLimits.steepest_tilt)))
      return std::copysign(1.0, family.normal.z()) * family.normal;
  }
  return std::nullopt;
}

}  // namespace backsight
