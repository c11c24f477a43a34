#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/cloud.hpp"

namespace backsight::lines {

struct EdgeOptions {
  /// The points are thinned to this first.
  float spacing = 1;
  /// The Gaussian's deviation, in spacings; zero leaves the points as they are.
  float smoothing = 0;
  /// The least surface variation of an edge point: 0 on a plane, 1/3 in a ball.
  float sharpness = 0;
  /// How far above the mean a point's distance to its neighbours may lie.
  float outlier_deviations = 0;
};

/// Smooths the points, keeps those on sharp features, and removes the outliers among them.
Points edge_points(PointSpan points, const EdgeOptions& options, const Progress& progress = {});

}  // namespace backsight::lines
