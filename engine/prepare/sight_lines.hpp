#pragma once
#include <array>

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// A scan as small discs in a grid, to be looked at from anywhere.
class SightLines {
 public:
  /// `voxel` should leave a few thousand discs.
  SightLines(PointSpan points, float voxel);

  const Eigen::AlignedBox3f& bounds() const { return bounds_; }
  /// The centres of up to `count` discs.
  Points places(size_t count) const;

  /// The share of up to `rays` discs that other discs hide. A scanner records nothing behind a surface.
  /// Stops counting once the share is above `enough`.
  float hidden_from(const Point& eye, size_t rays, float enough = 1) const;

  /// How well the density of the points follows cos(incidence) / range^2, as a scanner's does: a correlation
  /// of logarithms. Near zero everywhere if the scan was thinned evenly.
  float density_fit(const Point& eye, size_t rays) const;

  /// The direction, of either sign, that most points face.
  Point facing_axis() const;

  /// Whether the surface bulges towards the eye rather than away from it.
  bool looks_convex(const Point& eye) const;

 private:
  struct Disc {
    Point centre;
    Point normal;
    float log_density;
    /// As in `cells_`, one on each side.
    std::array<uint16_t, 4> neighbours;
    /// Only these hide anything: a disc on a rim would reach beyond its surface.
    bool is_inner;
  };

  uint16_t* cell_at(const Point& place);
  void find_neighbours(Disc& disc);
  /// Whether the surface curves out of sight here, and yet goes on.
  bool turns_its_back(const Disc& disc, const Point& eye) const;
  bool is_hidden(const Point& point, const Point& eye) const;
  size_t index_of(const Point& in_cells) const {
    return (static_cast<size_t>(static_cast<int>(in_cells.z())) * sizes_.y() +
            static_cast<int>(in_cells.y())) *
               sizes_.x() +
           static_cast<int>(in_cells.x());
  }

  Eigen::AlignedBox3f bounds_;
  float voxel_;
  Point corner_;
  Eigen::Vector3i sizes_;
  /// Shuffled.
  std::vector<Disc> targets_;
  /// For each cell, one more than the index of its disc, or zero.
  std::vector<uint16_t> cells_;
};

}  // namespace backsight
