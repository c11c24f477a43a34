#pragma once

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// A value for each direction, on the six faces of a cube: no poles, no seam and no trigonometry.
template <class Value>
class CubeMap {
 public:
  CubeMap(int side, Value blank) : side_(side), pixels_(size_t{6} * side * side, blank) {}

  /// The angle of a pixel at the centre of a face, where it is widest.
  float pixel_radians() const { return 2 / static_cast<float>(side_); }

  int side() const { return side_; }
  /// By face, row and column, for vector code.
  const Value* pixels() const { return pixels_.data(); }

  const Value& at(const Point& direction) const {
    const Point size = direction.cwiseAbs();
    const int axis = std::max(static_cast<int>(size.y() > size.x()),
                              2 * static_cast<int>(size.z() > std::max(size.x(), size.y())));
    const float scale = 1 / std::max(size[axis], 1e-30F);
    return pixels_[row_start(axis, direction[axis], pixel(direction[kAcross[axis + 1]] * scale)) +
                   pixel(direction[kAcross[axis]] * scale)];
  }

  /// Lowers to `value` every pixel under a ball of `radius` at `offset` from the centre.
  void cover_with_least(const Point& offset, float radius, Value value) {
    constexpr float kWidest = 0.2F;
    const Point size = offset.cwiseAbs();
    const float depth = size.maxCoeff();
    radius = std::min(radius, kWidest * depth);
    for (int axis = 0; axis < 3; ++axis) {
      if (size[axis] + radius <= depth) continue;
      const float scale = 1 / size[axis];
      const float u = offset[kAcross[axis]];
      const float v = offset[kAcross[axis + 1]];
      const int first_column = pixel((u - radius) * scale);
      const int last_column = pixel((u + radius) * scale);
      const int last_row = pixel((v + radius) * scale);
      for (int row = pixel((v - radius) * scale); row <= last_row; ++row) {
        Value* const line = &pixels_[row_start(axis, offset[axis], row)];
        for (int column = first_column; column <= last_column; ++column)
          line[column] = std::min(line[column], value);
      }
    }
  }

 private:
  static constexpr std::array<int, 4> kAcross = {1, 2, 0, 1};

  int pixel(float coordinate) const {
    const auto side = static_cast<float>(side_);
    return static_cast<int>(std::min(side - 1, std::max(0.0F, (coordinate + 1) * side / 2)));
  }

  size_t row_start(int axis, float sign, int row) const {
    return static_cast<size_t>((2 * axis + (sign < 0 ? 1 : 0)) * side_ + row) * side_;
  }

  int side_;
  std::vector<Value> pixels_;
};

}  // namespace backsight
