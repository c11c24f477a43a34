#pragma once

#include "engine/geometry/nearest_map.hpp"
#include "engine/prepare/level.hpp"

namespace backsight::lines {

/// A scan's edges, and the ground that it covers.
class EdgeSet {
 public:
  /// `edges` must outlive it.
  EdgeSet(const Level& level, PointSpan edges, float spacing);

  /// Of the edge points that lie over ground that both scans cover, the share that meet an edge of the other.
  /// Unlike a count it does not grow with the overlap, and it needs no scanner position.
  friend double edge_agreement(const EdgeSet& source, const EdgeSet& target, const Pose& target_from_source);

 private:
  /// Those that meet, and all that are over its ground.
  Eigen::Array2i count(PointSpan others, const Pose& own_from_other) const;

  PointSpan edges_;
  Points sample_;
  float reach_;
  NearestMap edge_map_;
  NearestMap ground_map_;
};

}  // namespace backsight::lines
