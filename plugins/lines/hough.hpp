#pragma once

#include "engine/core/progress.hpp"
#include "plugins/lines/line.hpp"

namespace backsight::lines {

// The iterative Hough transform of Dalitz, Schramke and Jeltsch (2017).

/// The corners of an icosahedron that has been subdivided `levels` times; one of each opposite pair.
Points hough_directions(int levels);

/// Its two rows span the plane across `direction`, in which a line of that direction is a point.
Eigen::Matrix<float, 2, 3> plane_across(const Point& direction);

struct HoughOptions {
  float cell = 1;
  int fewest_votes = 0;
  int most_lines = 0;
};

/// Fullest first. A line comes as its stretches without a gap.
Lines hough_lines(PointSpan points, const HoughOptions& options, const Progress& progress = {});

}  // namespace backsight::lines
