#pragma once

#include <optional>

#include "engine/precision/point_tree.hpp"

namespace backsight {

/// A quadric through a scan's points near one place.
struct Patch {
  /// Where the place's foot on the surface is.
  Point foot;
  /// Of unit length and either sign.
  Point normal;
  /// The deviation of the points from the quadric.
  float noise;
  /// The quadric's variance at the foot, over that of a point.
  float leverage;
  /// The points' lesser spread: the patch holds for places about this near.
  float size;
};

struct PatchSearch {
  /// Absent where the points form no smooth surface under the place.
  std::optional<Patch> patch{};
  /// Whether that is only because too few of them are within reach, or they lie along a line.
  bool is_sparse = false;
};

/// `scan_noise` may be zero if it is not known.
PatchSearch patch_near(const PointTree& tree, const Point& place, float reach, float scan_noise);

}  // namespace backsight
