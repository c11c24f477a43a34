#include "engine/survey/distributions.hpp"

#include <unsupported/Eigen/SpecialFunctions>

namespace backsight {

double chi_square_limit(double freedom, double risk) {
  double low = 0;
  double high = 2 * freedom + 100;
  while (high - low > 1e-9 * high + 1e-12) {
    const double middle = (low + high) / 2;
    (Eigen::numext::igammac(freedom / 2, middle / 2) > risk ? low : high) = middle;
  }
  return high;
}

double radius_95(const Eigen::Matrix3d& covariance) {
  // The squared length is taken for a scaled chi-square of the same mean and variance (Satterthwaite).
  const double trace = covariance.trace();
  if (!(trace > 0)) return 0;
  const double freedom = trace * trace / covariance.squaredNorm();
  return std::sqrt(trace / freedom * chi_square_limit(freedom, 0.05));
}

Ellipse ellipse_95(const Eigen::Matrix2d& covariance) {
  constexpr double kChiSquare = 5.9915;
  const double mean = covariance.trace() / 2;
  const double half_difference = (covariance(0, 0) - covariance(1, 1)) / 2;
  const double spread = std::hypot(half_difference, covariance(0, 1));
  return {std::sqrt(kChiSquare * (mean + spread)), std::sqrt(kChiSquare * std::max(0.0, mean - spread)),
          std::atan2(covariance(0, 1), half_difference) / 2};
}

}  // namespace backsight
