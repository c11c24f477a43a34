#pragma once

#include "engine/geometry/cell.hpp"
#include "plugins/wall-planes/station.hpp"

namespace backsight::wall_planes {

/// Finds the height of a placement from the floors and ceilings that lie over each other in plan.
class HeightVote {
 public:
  explicit HeightVote(const StationPair& pair);

  /// The best height within `reach` of the placement's own, which stays if nothing votes.
  double height_of(const Placement& placement, double reach) const;

 private:
  Cell column_of(const Point& point, const Point& normal) const;

  bool has_signed_normals_;
  float bin_;
  float columns_per_unit_;
  Surface voters_;
  /// The distinct heights of the target's level surfaces, by place in plan and facing.
  CellMap<std::vector<float>> columns_;
};

}  // namespace backsight::wall_planes
