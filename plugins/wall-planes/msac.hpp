#pragma once

#include <optional>

#include "engine/core/progress.hpp"
#include "engine/core/random.hpp"
#include "engine/geometry/cloud.hpp"

namespace backsight::wall_planes {

struct FoundPlane {
  Point normal;
  Points inliers;
  Spread spread;
};

/// Which planes may be found: those whose |normal . axis| lies between the two cosines.
struct PlaneRule {
  Point axis = Point::UnitZ();
  float least_cosine = 0;
  float most_cosine = 2;
  /// Samples are single points with the axis as their normal, not triples.
  bool draws_offsets = false;

  bool allows(const Point& normal) const {
    const float cosine = std::abs(normal.dot(axis));
    return cosine >= least_cosine && cosine <= most_cosine;
  }
};

/// M-SAC (Torr and Zisserman 2000), then a least-squares fit. The inliers are taken out of `points`.
std::optional<FoundPlane> take_plane(Points& points, const PlaneRule& rule, float tolerance, Random& random,
                                     const Progress& progress);

/// The direction in which a covariance is thinnest.
Eigen::Vector3d thinnest_direction(const Eigen::Matrix3d& covariance);

}  // namespace backsight::wall_planes
