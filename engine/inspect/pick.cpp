#include "engine/inspect/pick.hpp"

namespace backsight {

std::optional<PickedPoint> pick_point(std::span<const PickCloud> clouds, const PickRay& ray) {
  struct Hit {
    PickedPoint picked;
    double depth;
    double aside;
  };
  std::vector<Hit> hits;
  double nearest = std::numeric_limits<double>::infinity();
  const auto radius_at = [&](double depth) { return ray.radius + ray.radius_per_depth * depth; };
  for (size_t index = 0; index < clouds.size(); ++index) {
    const PickCloud& cloud = clouds[index];
    const Eigen::Vector3d from = cloud.frame_from_points.inverse() * ray.from;
    const Eigen::Vector3d direction = cloud.frame_from_points.linear().transpose() * ray.direction;
    for (const Point& point : cloud.points) {
      const Eigen::Vector3d offset = point.cast<double>() - from;
      const double depth = offset.dot(direction);
      const double squared_aside = (offset - depth * direction).squaredNorm();
      const double radius = radius_at(depth);
      if (radius <= 0 || squared_aside > radius * radius ||
          !cloud.shown.contains(cloud.frame_from_points * point.cast<double>().eval()))
        continue;
      hits.push_back({{index, point}, depth, std::sqrt(squared_aside) / radius});
      nearest = std::min(nearest, depth);
    }
  }
  std::erase_if(hits, [&](const Hit& hit) { return hit.depth > nearest + 6 * radius_at(nearest); });
  if (hits.empty()) return std::nullopt;
  return std::min_element(hits.begin(), hits.end(),
                          [](const Hit& a, const Hit& b) { return a.aside < b.aside; })
      ->picked;
}

}  // namespace backsight
