#pragma once

#include "engine/core/progress.hpp"
#include "engine/features/descriptors.hpp"
#include "engine/geometry/cloud.hpp"

namespace backsight {

/// Cells along a side of the height image.
enum class WhiGrid : uint8_t { kFour = 4, kSix = 6 };

/// Weighted Height Images (Sun et al. 2020): the heights of a point's neighbours over a frame of their own,
/// by rows of x. Needs no normals. Values are lengths; all are zero on a plane and for a point with fewer
/// than five neighbours.
Descriptors compute_whi(PointSpan points, float radius, WhiGrid grid, const Progress& progress = {});

}  // namespace backsight
