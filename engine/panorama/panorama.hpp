#pragma once

#include "engine/panorama/returns.hpp"

namespace backsight {

/// A scan as its scanner saw it: a picture by azimuth and elevation at about the spacing of its rays, whose
/// pixels know their points.
class Panorama {
 public:
  static constexpr uint32_t kNothing = ~uint32_t{0};

  struct Pixel {
    int column = 0;
    int row = 0;
  };

  /// `coarser` widens the pixels, for points that have been thinned.
  Panorama(Returns returns, const Point& eye, float coarser = 1);

  const Returns& returns() const { return returns_; }
  const Point& eye() const { return eye_; }
  /// Of a pixel, in radians.
  float step() const { return step_; }
  int columns() const { return columns_; }
  int rows() const { return rows_; }
  float elevation_of(int row) const { return lowest_ + (static_cast<float>(row) + 0.5F) * step_; }

  /// Its row may lie outside the picture.
  Pixel pixel_of(const Point& ray) const;
  /// Zero where no ray came back. Columns wrap round, once.
  float range_at(Pixel pixel) const { return has(pixel) ? ranges_[index_of(pixel)] : 0; }
  /// One of its points, or else of a neighbour's. `kNothing` where the range is zero.
  uint32_t point_at(Pixel pixel) const {
    return range_at(pixel) > 0 ? last_[index_of(pixel)] & ~kBorrowed : kNothing;
  }
  /// Columns for one row's worth of angle.
  float columns_per_row(int row) const { return 1 / std::max(0.02F, std::cos(elevation_of(row))); }

  /// The points whose rays pass within `radius` of a place; of more than about `most`, an even share.
  std::vector<uint32_t> around(const Point& place, float radius, size_t most) const;

 private:
  static constexpr uint32_t kBorrowed = 1U << 31U;

  bool has(Pixel pixel) const { return static_cast<unsigned>(pixel.row) < static_cast<unsigned>(rows_); }
  size_t index_of(Pixel pixel) const {
    const int column =
        pixel.column + (pixel.column < 0 ? columns_ : (pixel.column >= columns_ ? -columns_ : 0));
    return static_cast<size_t>(column) * rows_ + pixel.row;
  }
  void choose_grid(float coarser);
  void fill_gaps();

  Returns returns_;
  Point eye_;
  float step_ = 0;
  float lowest_ = 0;
  int columns_ = 0;
  int rows_ = 0;
  /// By columns, as scanners sweep.
  std::vector<float> ranges_;
  /// A pixel's points form a chain: the last, and for each point the one before it.
  std::vector<uint32_t> last_;
  std::vector<uint32_t> before_;
};

}  // namespace backsight
