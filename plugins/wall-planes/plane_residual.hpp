#pragma once

#include <Eigen/Core>

namespace backsight::wall_planes {

/// F = n . (Rz(heading) p + t - q), with all that does not depend on the unknowns worked out once.
class PlaneResidual {
 public:
  /// The source's point `p`, the target's point `q`, and the normal `n` there.
  PlaneResidual(const Eigen::Vector3d& p, const Eigen::Vector3d& q, const Eigen::Vector3d& n)
      : with_cosine_(n.x() * p.x() + n.y() * p.y()),
        with_sine_(n.y() * p.x() - n.x() * p.y()),
        constant_(n.z() * p.z() - n.dot(q)),
        normal_(n) {}

  double value(double cosine, double sine, const Eigen::Vector3d& shift) const {
    return with_cosine_ * cosine + with_sine_ * sine + normal_.dot(shift) + constant_;
  }

  /// By heading, then by shift.
  Eigen::Vector4d gradient(double cosine, double sine) const {
    return {with_sine_ * cosine - with_cosine_ * sine, normal_.x(), normal_.y(), normal_.z()};
  }

 private:
  double with_cosine_;
  double with_sine_;
  double constant_;
  Eigen::Vector3d normal_;
};

}  // namespace backsight::wall_planes
