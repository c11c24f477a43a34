#include "engine/prepare/free_space.hpp"

namespace backsight {

[[gnu::flatten]] FreeSpace::FreeSpace(const Point& scanner, PointSpan points, float voxel)
    : scanner_(scanner), ranges_(128, kNoReturn) {
  for (const Point& point : points)
    ranges_.cover_with_least(point - scanner, 0.7F * voxel, (point - scanner).norm());
}

}  // namespace backsight
