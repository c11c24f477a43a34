#pragma once

#include "engine/geometry/pose.hpp"

namespace backsight {

/// A moved source point and its partner, in the target's frame.
struct PointPair {
  Point arm;  ///< From the centre of rotation to the source point.
  Point gap;  ///< From the target point to the source point.
  Point source_normal;
  Point target_normal;
};

/// Weighted sums of the outer product of (Jacobian row, residual, 1), which hold all that a step needs.
template <class Scalar>
struct NormalEquations {
  Eigen::Matrix<Scalar, 8, 8> sums = Eigen::Matrix<Scalar, 8, 8>::Zero();
  size_t pairs = 0;

  /// One scalar residual: the gap along `direction`.
  void add(const PointPair& pair, const Point& direction, float weight) {
    const Point turn = pair.arm.cross(direction);
    Eigen::Matrix<Scalar, 8, 1> row;
    row << turn.x(), turn.y(), turn.z(), direction.x(), direction.y(), direction.z(), direction.dot(pair.gap),
        1;
    sums.noalias() += (weight * row) * row.transpose();
  }

  NormalEquations& operator+=(const NormalEquations& other) {
    sums += other.sums;
    pairs += other.pairs;
    return *this;
  }

  Matrix6d hessian() const { return sums.template topLeftCorner<6, 6>(); }
  Vector6d gradient() const { return sums.template block<6, 1>(0, 6); }
  double mean_squared_residual() const { return sums(6, 6) / sums(7, 7); }
};

// A cost names the scaled directions along which a pair's gap is measured.

struct PointCost {
  static std::array<Point, 3> directions(const PointPair& /*pair*/) {
    return {Point::UnitX(), Point::UnitY(), Point::UnitZ()};
  }
};

struct PlaneCost {
  static std::array<Point, 1> directions(const PointPair& pair) { return {pair.target_normal}; }
};

/// Segal et al. 2009. Each covariance is I - (1 - e) n n^T, so their sum has the eigenvectors a + b, a - b
/// and a x b of the two normals, and needs no inversion. Scaled so that the gap between parallel planes
/// counts once.
struct GeneralizedCost {
  static std::array<Point, 3> directions(const PointPair& pair) {
    constexpr float kThickness = 1e-3F;
    const float signed_cosine = pair.source_normal.dot(pair.target_normal);
    const float cosine = std::min(1.0F, std::abs(signed_cosine));
    const Point source_normal = std::copysign(1.0F, signed_cosine) * pair.source_normal;
    const Point across = (source_normal + pair.target_normal).normalized();
    const Point hinge = source_normal.cross(pair.target_normal);
    const Point along = hinge.squaredNorm() > 1e-8F ? hinge.normalized() : across.unitOrthogonal();
    const auto scale = [](float share) { return std::sqrt(2 * kThickness / (2 - (1 - kThickness) * share)); };
    return {scale(1 + cosine) * across, scale(1 - cosine) * across.cross(along), scale(0) * along};
  }
};

}  // namespace backsight
