#pragma once

#include "engine/geometry/cell.hpp"
#include "engine/panorama/panorama.hpp"

namespace backsight {

/// Another station's view of the same place.
struct Witness {
  std::shared_ptr<const Panorama> panorama;
  /// Between the coordinates of the two scans' `points`.
  Pose witness_from_own = Pose::Identity();
  /// How far off that may be.
  double doubt = 0;
};

/// The points of one station that others saw through: people, cars, and mixed pixels.
class MovingParts {
 public:
  MovingParts(const Panorama& own, std::span<const Witness> witnesses, double metres_per_unit);

  /// In the coordinates of the scan's `points`.
  bool contains(const Point& point) const { return cells_.contains(cell_of(point, cells_per_unit_)); }
  /// One in each cell that they fill.
  Points sample() const;
  size_t count() const { return count_; }

 private:
  float cells_per_unit_;
  CellMap<Point> cells_;
  size_t count_ = 0;
};

}  // namespace backsight
