#pragma once

#include "engine/geometry/scan.hpp"

namespace backsight {

/// A scan made ready for drawing, in the coordinates of `Scan::points`.
struct Preview {
  /// Evenly thinned and shuffled: any number of them, taken from the front, shows the whole scan.
  Points points;
  Eigen::Vector3d origin = Eigen::Vector3d::Zero();
  /// Without strays, for framing; and with them, for clipping.
  Eigen::AlignedBox3f core;
  Eigen::AlignedBox3f extent;
  /// A height just under the ceiling, if the scan has one.
  std::optional<float> under_ceiling;
  /// A few thousand points of its walls, for plans.
  Points outline{};
  /// In radians: the way that most walls run, give or take right angles.
  double wall_heading = 0;
  /// Three corners for each triangle of a mesh, unless there are too many to draw.
  Points faces{};
};

inline constexpr size_t kMostPreviewPoints = 1'000'000;

Preview make_preview(const Scan& scan, size_t most_points = kMostPreviewPoints);

}  // namespace backsight
