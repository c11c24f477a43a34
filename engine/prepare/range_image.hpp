#pragma once

#include <numbers>

#include "engine/prepare/viewpoint.hpp"

namespace backsight {

/// A scan as its scanner saw it, at about the spacing of its rays. It shows empty space finely enough for a
/// chair to be missed, which `FreeSpace` does not.
class RangeImage {
 public:
  /// `spacing` is the least distance between the points of `solid()`.
  RangeImage(const Point& scanner, PointSpan points, float spacing);

  /// Points amid smooth surface that the scanner faced. Edges, mixed pixels, wires and foliage have none.
  SurfaceSpan solid() const { return solid_.span(); }
  /// The surface that one of those stands for.
  float area_at(const Point& point) const;
  /// The scatter of smooth surface along its normal.
  float noise() const { return noise_; }

  enum class Finding : uint8_t { kHidden, kSeen, kSeenThrough };
  /// What the rays made of a piece of surface. It is seen through only if all the rays around it ended over
  /// `margin` behind it.
  Finding look_at(const Point& point, const Point& normal, float margin) const;

 private:
  /// It keeps the large members on disk.
  friend class Shelf;

  size_t pixel_of(const Point& ray) const;
  float pixel_radians() const { return std::numbers::pi_v<float> / 2 / static_cast<float>(side_ - 2); }
  void find_solid(const Points& nearest, float spacing);

  Point scanner_;
  /// Of each face of a cube, with a blank rim.
  size_t side_;
  /// The least range in a pixel and those around it; zero where rays are missing.
  std::vector<float> ranges_;
  Surface solid_;
  float spacing_;
  float noise_ = 0;
};

}  // namespace backsight
