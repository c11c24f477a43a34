#pragma once

#include "engine/prepare/cube_map.hpp"

namespace backsight {

/// The space that a scanner's rays crossed: the least range in each direction, at about one degree.
class FreeSpace {
 public:
  /// Each point covers its voxel, so that thinned surfaces are not see-through.
  FreeSpace(const Point& scanner, PointSpan points, float voxel);

  /// Whether the rays went on through a piece of surface and ended over `margin` behind it. Measuring along
  /// the normal spares surfaces that the rays only graze. A direction without a return says nothing.
  bool pierces(const Point& point, const Point& normal, float margin) const {
    const Point ray = point - scanner_;
    const float reached = ranges_.at(ray);

    const float range = ray.norm();
    const bool ends_behind = (reached - range) * std::abs(normal.dot(ray)) >
                             (margin + range * ranges_.pixel_radians() / 2) * range;
    return (static_cast<int>(ends_behind) & static_cast<int>(reached < kNoReturn)) != 0;
  }

  const Point& scanner() const { return scanner_; }
  const CubeMap<float>& ranges() const { return ranges_; }

 private:
  static constexpr float kNoReturn = std::numeric_limits<float>::infinity();

  Point scanner_;
  CubeMap<float> ranges_;
};

}  // namespace backsight
