#include "plugins/wall-planes/msac.hpp"

#include <Eigen/Eigenvalues>

namespace backsight::wall_planes {
namespace {

struct PlaneModel {
  Point normal;
  float offset;

  float distance(const Point& point) const { return std::abs(normal.dot(point) - offset); }
};

std::optional<PlaneModel> draw_plane(PointSpan points, const PlaneRule& rule, Random& random) {
  const Point& first = points[random.below(points.size())];
  if (rule.draws_offsets) return PlaneModel{rule.axis, rule.axis.dot(first)};
  const Point& second = points[random.below(points.size())];
  const Point& third = points[random.below(points.size())];
  const Point across = (second - first).cross(third - first);
  if (!(across.squaredNorm() > 0) || !rule.allows(across.normalized())) return std::nullopt;
  return PlaneModel{across.normalized(), across.normalized().dot(first)};
}

std::optional<PlaneModel> cheapest_plane(PointSpan points, const PlaneRule& rule, float tolerance,
                                         Random& random) {
  constexpr double kMostDraws = 1000;
  constexpr double kConfidence = 0.99;
  std::optional<PlaneModel> best;
  double least_cost = std::numeric_limits<double>::infinity();
  double draws = kMostDraws;
  for (int draw = 0; draw < draws; ++draw) {
    const std::optional<PlaneModel> plane = draw_plane(points, rule, random);
    if (!plane) continue;
    double cost = 0;
    double inliers = 0;
    for (const Point& point : points) {
      const float error = std::min(plane->distance(point), tolerance);
      cost += error * error;
      inliers += error < tolerance ? 1 : 0;
    }
    if (cost >= least_cost) continue;
    least_cost = cost;
    best = plane;
    const double all_inliers =
        std::pow(inliers / static_cast<double>(points.size()), rule.draws_offsets ? 1 : 3);
    draws = std::min(kMostDraws, std::log(1 - kConfidence) / std::log1p(-std::clamp(all_inliers, 1e-9, 0.5)));
  }
  return best;
}

Points points_on(const PlaneModel& plane, PointSpan points, float tolerance) {
  Points inliers;
  for (const Point& point : points) {
    if (plane.distance(point) < tolerance) inliers.push_back(point);
  }
  return inliers;
}

}  // namespace

Eigen::Vector3d thinnest_direction(const Eigen::Matrix3d& covariance) {
  return Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>().computeDirect(covariance).eigenvectors().col(0);
}

std::optional<FoundPlane> take_plane(Points& points, const PlaneRule& rule, float tolerance, Random& random,
                                     const Progress& progress) {
  // Enough to tell which plane is the largest; the fit uses all.
  constexpr size_t kScoredPoints = 1500;
  progress.throw_if_cancelled();
  if (points.size() < 3) return std::nullopt;
  std::optional<PlaneModel> plane =
      cheapest_plane(spread_sample(points, kScoredPoints), rule, tolerance, random);
  if (!plane) return std::nullopt;
  for (int round = 0; round < 2; ++round) {
    const Points inliers = points_on(*plane, points, tolerance);
    if (inliers.size() < 3) return std::nullopt;
    const Spread spread = spread_of(inliers);
    const Point normal = thinnest_direction(spread.covariance).cast<float>();
    if (rule.allows(normal)) plane = PlaneModel{normal, normal.dot(spread.centre.cast<float>())};
  }
  FoundPlane found{plane->normal, points_on(*plane, points, tolerance), {}};
  if (found.inliers.size() < 3) return std::nullopt;
  found.spread = spread_of(found.inliers);
  std::erase_if(points, [&](const Point& point) { return plane->distance(point) < tolerance; });
  return found;
}

}  // namespace backsight::wall_planes
