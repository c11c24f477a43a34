#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/scan.hpp"

namespace backsight {

/// Where a scan was seen from, in the coordinates of `Scan::points`.
struct Viewpoint {
  enum class Basis : uint8_t {
    kKnown,      ///< The file's scanner position or origin, which explains the points as one view.
    kEstimated,  ///< Found from the points alone.
    kNone,       ///< No single view explains them, as in a merged map; the position is a best effort.
  };

  Point position = Point::Zero();
  Basis basis = Basis::kNone;
  /// The share of the surface that other surface would hide from there.
  float hidden = 1;
};

/// `voxel` should leave a few thousand points.
Viewpoint find_viewpoint(const Scan& scan, float voxel, const Progress& progress = {});

}  // namespace backsight
