#pragma once

#include <array>

#include "engine/geometry/boxed_cell_index.hpp"
#include "engine/geometry/kd_tree.hpp"
#include "engine/geometry/pairing_kernels.hpp"
#include "engine/geometry/pose.hpp"

namespace backsight {

/// Approximate nearest neighbours in one look-up: each cell next to a point remembers the point nearest to
/// its own centre. A point within one cell size is always found, and the answer is at most a cell's diagonal
/// farther than the nearest. That costs a point-to-plane distance nothing, and lets hundreds of poses be
/// tried.
class NearestMap {
 public:
  NearestMap(PointSpan points, float cell_size);

  uint32_t nearest(const Point& place, float /*reach*/ = 0) const {
    const Cell cell = cell_of(place, cells_per_unit_);
    return bricks_[numbers_.find(brick_of(cell))][place_in_brick(cell)];
  }

  /// The same for many points at once, from `first` on and as far as the batch has room. `surface` is the one
  /// that the map was made of.
  void pair_up(SurfaceSpan sample, size_t first, const FastPose& pose, SurfaceSpan surface,
               PairedBatch& batch) const;

 private:
  /// Cells are stored 4 x 4 x 4 together, which keeps their index small enough for the cache.
  using Brick = std::array<uint32_t, 64>;
  static Cell brick_of(const Cell& cell) { return {cell.x >> 2, cell.y >> 2, cell.z >> 2}; }
  static size_t place_in_brick(const Cell& cell) {
    return (cell.x & 3) + 4 * (cell.y & 3) + 16 * (cell.z & 3);
  }

  float cells_per_unit_;
  BoxedCellIndex numbers_;
  /// By number; brick zero is empty. Not a vector, which would first fill megabytes with zeros on one thread.
  std::unique_ptr<Brick[]> bricks_;  // NOLINT(modernize-avoid-c-arrays)
};

}  // namespace backsight
