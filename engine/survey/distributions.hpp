#pragma once

#include <Eigen/Core>

namespace backsight {

/// The value that a chi-square exceeds with the chance `risk`. `freedom` need not be whole.
double chi_square_limit(double freedom, double risk);

/// The radius that holds 95% of a Gaussian. It is exact where the axes are equal or zero, and else within 1%.
double radius_95(const Eigen::Matrix3d& covariance);

/// The 95% ellipse of a covariance in plan.
struct Ellipse {
  double major = 0;
  double minor = 0;
  /// Of the major axis, anticlockwise from x.
  double radians = 0;
};

Ellipse ellipse_95(const Eigen::Matrix2d& covariance);

}  // namespace backsight
