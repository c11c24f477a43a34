#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/cloud.hpp"

namespace backsight {

/// The distance to a cloud, tabulated on a grid a little larger than it. Right to within a cell's diagonal.
class DistanceTransform {
 public:
  /// `cells` span the longest side of the cloud's box. There must be a point.
  DistanceTransform(PointSpan points, int cells, const Progress& progress = {});

  float cell_size() const { return cell_size_; }

  /// Beyond the grid the two legs add in squares, which unlike their sum never overstates the distance.
  float at(const Point& place) const {
    const Eigen::Array4f free =
        (Eigen::Array4f(place.x(), place.y(), place.z(), 0) - corner_) * cells_per_unit_;
    const Eigen::Array4f held = free.max(0.0F).min(last_);
    const Eigen::Array4i cell = (held + 0.5F).cast<int>();
    const float inside = squared_[cell.x() + size_.x() * (cell.y() + size_.y() * cell.z())];
    return cell_size_ * std::sqrt(inside + (free - held).square().sum());
  }

 private:
  void spread_along(int axis, const Progress& progress);

  float cell_size_ = 1;
  float cells_per_unit_ = 1;
  /// The centre of the first cell. Four wide for the vector unit, with a zero at the end.
  Eigen::Array4f corner_ = Eigen::Array4f::Zero();
  Eigen::Array4f last_ = Eigen::Array4f::Zero();
  Eigen::Array3i size_;
  /// In cells.
  std::vector<float> squared_;
};

/// The farthest that a point at unit distance moves when its rotation vector changes by `radians` in length.
inline double chord_of_turn(double radians) {
  return 2 * std::sin(std::min(radians, static_cast<double>(EIGEN_PI)) / 2);
}

}  // namespace backsight
