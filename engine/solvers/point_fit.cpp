#include "engine/solvers/point_fit.hpp"

#include "engine/solvers/rigid_fit.hpp"

namespace backsight {
namespace {

/// A tilt about the line of the points would follow their errors.
bool lie_along_a_line(std::span<const Eigen::Vector3d> points, const Eigen::Vector3d& centre) {
  constexpr double kSlimmest = 0.02;
  Eigen::Vector3d longest = Eigen::Vector3d::Zero();
  for (const Eigen::Vector3d& point : points) {
    if ((point - centre).norm() > longest.norm()) longest = point - centre;
  }
  return std::all_of(points.begin(), points.end(), [&](const Eigen::Vector3d& point) {
    return (point - centre).cross(longest).norm() <= kSlimmest * longest.squaredNorm();
  });
}

}  // namespace

std::optional<PointFit> fit_points(std::span<const Eigen::Vector3d> from, std::span<const Eigen::Vector3d> to,
                                   bool keep_level) {
  if (from.size() < 2) return std::nullopt;
  const auto count = static_cast<double>(from.size());
  const auto centre_of = [&](std::span<const Eigen::Vector3d> points) {
    Eigen::Vector3d offset = Eigen::Vector3d::Zero();
    for (const Eigen::Vector3d& point : points) offset += (point - points[0]) / count;
    return (points[0] + offset).eval();
  };
  const Eigen::Vector3d from_centre = centre_of(from);
  const Eigen::Vector3d to_centre = centre_of(to);
  Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
  for (size_t i = 0; i < from.size(); ++i)
    products += (to[i] - to_centre) * (from[i] - from_centre).transpose();

  PointFit fit;
  fit.is_level = keep_level || lie_along_a_line(from, from_centre);
  if (!(products.topLeftCorner<2, 2>().norm() > 1e-4 * products.norm()) && fit.is_level) return std::nullopt;
  fit.motion =
      fit.is_level
          ? turn_about_z(std::atan2(products(1, 0) - products(0, 1), products(0, 0) + products(1, 1)))
          : make_pose(nearest_rotation(products), Eigen::Vector3d::Zero());
  fit.motion.translation() = to_centre - fit.motion.linear() * from_centre;
  for (size_t i = 0; i < from.size(); ++i) {
    fit.residuals.emplace_back(fit.motion.linear() * (from[i] - from_centre) - (to[i] - to_centre));
    fit.rmse += fit.residuals.back().squaredNorm() / count;
  }
  fit.rmse = std::sqrt(fit.rmse);
  return fit;
}

}  // namespace backsight
