#pragma once

#include <cmath>

namespace backsight::ndt_odometry {

/// Magnusson's Gaussian stand-in, d1 exp(-d2 q / 2), for a normal distribution mixed with outliers.
struct ScoreShape {
  ScoreShape(double cell, double outlier_share) {
    const double c1 = 10 * (1 - outlier_share);
    const double c2 = outlier_share / (cell * cell * cell);
    d1 = -std::log1p(c1 / c2);
    d2 = -2 * std::log(-std::log1p(c1 * std::exp(-0.5) / c2) / d1);
  }

  double d1 = 0;
  double d2 = 0;
};

}  // namespace backsight::ndt_odometry
