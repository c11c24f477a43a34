#pragma once

#include "engine/geometry/gaussian_map.hpp"
#include "engine/geometry/pose.hpp"

namespace backsight::kiss {

/// A few well-spread points in each voxel, and the plane through all that fell into it.
class VoxelMap {
 public:
  static constexpr int kMostPoints = 20;

  struct Neighbour {
    Point point;
    /// Null until the voxel has seen enough points.
    const Gaussian* gaussian = nullptr;
  };

  explicit VoxelMap(float voxel) : grid_(voxel) {}

  void add(PointSpan points, const Point& sensor, float reach) {
    const float least_squared = grid_.cell() * grid_.cell() / kMostPoints;
    for (const Point& point : points) {
      Voxel& voxel = grid_.at(point);
      voxel.moments.add(point);
      if (voxel.moments.is_due()) voxel.moments.fit();
      if (voxel.count < kMostPoints && voxel.squared_distances(point).minCoeff() >= least_squared)
        voxel.points.row(voxel.count++) = point.array();
    }
    grid_.follow(sensor, reach);
  }

  /// Among the 27 voxels about a point.
  std::optional<Neighbour> nearest(const Point& point, float farthest) const {
    const Cell home = grid_.cell_at(point);
    const Eigen::Array3f inside = point - grid_.corner_of(home);
    // For no step, a step down and a step up along each axis: a voxel farther than the best so far is not
    // opened.
    const std::array<Eigen::Array3f, 3> gaps = {Eigen::Array3f::Zero(), inside.square(),
                                                (grid_.cell() - inside).square()};
    constexpr std::array kSteps = {0, -1, 1};
    float best = farthest * farthest;
    const Voxel* best_voxel = nullptr;
    for (size_t x = 0; x < 3; ++x) {
      for (size_t y = 0; y < 3; ++y) {
        for (size_t z = 0; z < 3 && gaps[x].x() + gaps[y].y() < best; ++z) {
          if (gaps[x].x() + gaps[y].y() + gaps[z].z() >= best) continue;
          const Voxel* const voxel = grid_.find({home.x + kSteps[x], home.y + kSteps[y], home.z + kSteps[z]});
          const float squared = voxel == nullptr ? best : voxel->squared_distances(point).minCoeff();
          if (squared < best) std::tie(best, best_voxel) = std::pair(squared, voxel);
        }
      }
    }
    if (best_voxel == nullptr) return std::nullopt;
    Eigen::Index row = 0;
    best_voxel->squared_distances(point).eval().minCoeff(&row);
    return Neighbour{best_voxel->points.row(row), best_voxel->moments.gaussian()};
  }

 private:
  struct Voxel {
    using Column = Eigen::Array<float, kMostPoints, 1>;

    Column squared_distances(const Point& to) const {
      return (points.col(0) - to.x()).square() + (points.col(1) - to.y()).square() +
             (points.col(2) - to.z()).square();
    }

    /// Unused rows lie far away, so that all can be measured at once.
    Eigen::Array<float, kMostPoints, 3> points = Eigen::Array<float, kMostPoints, 3>::Constant(1e15F);
    int count = 0;
    CellMoments moments;
  };

  RollingGrid<Voxel> grid_;
};

}  // namespace backsight::kiss
