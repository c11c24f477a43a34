#pragma once

#include "engine/planar/shift_search.hpp"
#include "engine/planar/turn_search.hpp"

namespace backsight {

/// Two scans from above.
struct PlanPair {
  /// Without `width`, a fine voxel.
  explicit PlanPair(const PreparedPair& pair, std::optional<float> width = {});

  /// A point's width, and the spacing of the points.
  float sigma;
  PlanPoints source;
  PlanPoints target;

  /// Two point widths, or more if a turn that is two degrees off moves the points farther.
  float shift_tolerance() const;
  bool is_empty() const { return source.size() < 2 || target.size() < 2; }
};

/// Each peak, and the turn opposite.
std::vector<double> both_ways(std::span<const TurnPeak> peaks);

/// Rough poses of a planar pair, with nothing to set.
std::vector<Pose> planar_poses(const PreparedPair& pair, const Progress& progress);

}  // namespace backsight
