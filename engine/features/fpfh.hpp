#pragma once

#include "engine/core/progress.hpp"
#include "engine/features/descriptors.hpp"
#include "engine/geometry/cloud.hpp"

namespace backsight {

/// Fast Point Feature Histograms (Rusu et al. 2009) with PCL's bins and weights: three blocks of 11, each
/// summing to 100, or all zero for a point without neighbours. The signs of the normals matter.
Descriptors compute_fpfh(SurfaceSpan surface, float radius, const Progress& progress = {});

}  // namespace backsight
