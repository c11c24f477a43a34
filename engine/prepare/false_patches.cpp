#include "engine/prepare/false_patches.hpp"

#include "engine/prepare/cube_map.hpp"

namespace backsight {

[[gnu::flatten]] void clear_false_patches(const Point& scanner, PointSpan points, Normals& normals) {
  constexpr float kFacing = 0.3F;

  // The map keeps least values, so the farthest range is stored negated.
  CubeMap<float> farthest(48, 0);
  for (const Point& point : points)
    farthest.cover_with_least(point - scanner, farthest.pixel_radians() / 2 * (point - scanner).norm(),
                              -(point - scanner).norm());
  for (size_t i = 0; i < points.size(); ++i) {
    if (normals.is_sparse[i] == 0) continue;
    const Point ray = points[i] - scanner;
    const float range = ray.norm();
    const float facing = std::abs(normals.directions[i].dot(ray)) / range;
    // A real surface ends the rays around it too, give or take its slope over two pixels.
    const bool rays_go_on = (-farthest.at(ray) - range) * facing > 2 * farthest.pixel_radians() * range;
    if (facing > kFacing && rays_go_on) normals.directions[i].setZero();
  }
}

}  // namespace backsight
