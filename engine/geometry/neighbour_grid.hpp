#pragma once

#include <functional>

#include "engine/core/progress.hpp"
#include "engine/geometry/boxed_cell_index.hpp"
#include "engine/geometry/point_batch.hpp"

namespace backsight {

/// Exact neighbours within a fixed radius, for all points of a thinned cloud at once. The points of a cell
/// share one gathering of the cells around it, which vector code then sifts.
class NeighbourGrid {
 public:
  /// `candidates` holds every point within the radius of any of `members`, and others.
  using Visitor = std::function<void(std::span<const uint32_t> members, const PointBatch& candidates)>;

  NeighbourGrid(PointSpan points, float radius);

  /// Visits cells in parallel. With `wanted`, only those that hold a point for which it is not zero.
  void for_each_cell(const Visitor& visit, const Progress& progress = {},
                     std::span<const uint8_t> wanted = {}) const;

 private:
  void gather(const Cell& centre, PointBatch& candidates) const;

  BoxedCellIndex cells_;
  /// By cell number; number zero is an empty range.
  std::vector<uint32_t> starts_;
  PointBatch sorted_;
};

}  // namespace backsight
