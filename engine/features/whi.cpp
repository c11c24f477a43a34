#include "engine/features/whi.hpp"

#include <Eigen/Eigenvalues>

#include "engine/geometry/neighbour_grid.hpp"

namespace backsight {
namespace {

template <int Side>
using HeightImage = Eigen::Matrix<float, Side, Side, Eigen::RowMajor>;

/// Five Gaussian taps along one axis, mirrored at the borders. The width is in cells, so that it does not
/// depend on the unit of length.
template <int Side>
HeightImage<Side> blur_matrix() {
  constexpr float kVariance = 0.866F * 0.866F;
  HeightImage<Side> blur = HeightImage<Side>::Zero();
  for (int cell = 0; cell < Side; ++cell) {
    for (int tap = -2; tap <= 2; ++tap) {
      const int from = std::abs(cell + tap);
      blur(cell, std::min(from, 2 * (Side - 1) - from)) +=
          std::exp(-static_cast<float>(tap * tap) / (2 * kVariance));
    }
  }
  return blur / blur.row(0).sum();
}

using Coordinates = Eigen::Map<const Eigen::ArrayXf>;

/// A distance that just `count` of the distances stay within, or a few more where they tie. Counting runs on
/// the vector unit, and so bisection beats a partial sort.
float distance_holding(size_t count, const std::vector<float>& distances, float radius) {
  float low = 0;
  float high = radius;
  for (int halving = 0; halving < 20; ++halving) {
    const float middle = (low + high) / 2;
    uint32_t within = 0;
    for (const float distance : distances) within += distance <= middle ? 1 : 0;
    if (within == count) return middle;
    (within < count ? low : high) = middle;
  }
  return high;
}

/// Rows x, y, z. The nearest 70% of the neighbours give the axes, and all of them the signs.
Eigen::Matrix3f local_frame(const PointBatch& offsets, const std::vector<float>& distances, float radius) {
  const float farthest = distance_holding(offsets.size * 7 / 10, distances, radius);
  thread_local std::vector<float> weights;
  weights.resize(offsets.size);
  std::transform(distances.begin(), distances.end(), weights.begin(),
                 [=](float distance) { return 1 - (distance <= farthest ? distance : radius) / radius; });
  const auto column = [&](const std::vector<float>& values) {
    return Coordinates(values.data(), static_cast<Eigen::Index>(offsets.size));
  };
  const std::array axes{column(offsets.x), column(offsets.y), column(offsets.z)};
  Eigen::Matrix3f scatter;
  Point sum;
  for (int i = 0; i < 3; ++i) {
    sum[i] = axes[i].sum();
    for (int j = 0; j <= i; ++j) scatter(i, j) = scatter(j, i) = (column(weights) * axes[i] * axes[j]).sum();
  }
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(scatter.cast<double>());
  const auto axis = [&](int rank) -> Point {
    const Point direction = solver.eigenvectors().col(rank).cast<float>();
    return direction.dot(sum) < 0 ? -direction : direction;
  };
  Eigen::Matrix3f frame;
  frame.row(0) = axis(2);
  frame.row(1) = axis(0).cross(axis(2));
  frame.row(2) = axis(0);
  return frame;
}

template <int Side>
HeightImage<Side> height_image(const PointBatch& offsets, float radius) {
  thread_local std::vector<float> distances;
  distances.resize(offsets.size);
  for (size_t i = 0; i < offsets.size; ++i) {
    distances[i] =
        std::sqrt(offsets.x[i] * offsets.x[i] + offsets.y[i] * offsets.y[i] + offsets.z[i] * offsets.z[i]);
  }
  const Eigen::Matrix3f frame = local_frame(offsets, distances, radius);
  const auto cell = [&, cells_per_unit = Side / (2 * radius)](float coordinate) {
    return std::clamp(static_cast<int>((coordinate + radius) * cells_per_unit), 0, Side - 1);
  };
  HeightImage<Side> sums = HeightImage<Side>::Zero();
  HeightImage<Side> counts = HeightImage<Side>::Zero();
  if (!frame.allFinite()) return sums;
  // Two loops, so that the first runs on the vector unit.
  thread_local std::vector<int> places;
  places.resize(offsets.size);
  std::vector<float>& heights = distances;
  for (size_t i = 0, count = offsets.size; i < count; ++i) {
    const auto along = [&](int axis) {
      return frame(axis, 0) * offsets.x[i] + frame(axis, 1) * offsets.y[i] + frame(axis, 2) * offsets.z[i];
    };
    places[i] = Side * cell(along(0)) + cell(along(1));
    heights[i] = (1 - 0.7F / radius * distances[i]) * along(2);
  }
  for (size_t i = 0; i < offsets.size; ++i) {
    sums(places[i]) += heights[i];
    counts(places[i]) += 1;
  }
  return sums.cwiseQuotient(counts.cwiseMax(1));
}

template <int Side>
Descriptors height_images(PointSpan points, float radius, const Progress& progress) {
  constexpr size_t kFewestNeighbours = 5;
  const HeightImage<Side> blur = blur_matrix<Side>();
  Descriptors descriptors(points.size(), size_t{Side} * Side);
  NeighbourGrid(points, radius)
      .for_each_cell(
          [&](std::span<const uint32_t> members, const PointBatch& candidates) {
            thread_local PointBatch offsets;
            for (const uint32_t i : members) {
              progress.throw_if_cancelled();
              offsets_within(candidates, points[i].data(), radius, offsets);
              if (offsets.size < kFewestNeighbours) continue;
              Eigen::Map<HeightImage<Side>>(descriptors.row(i).data()) =
                  blur * height_image<Side>(offsets, radius) * blur.transpose();
            }
          },
          progress);
  return descriptors;
}

}  // namespace

Descriptors compute_whi(PointSpan points, float radius, WhiGrid grid, const Progress& progress) {
  return grid == WhiGrid::kFour ? height_images<4>(points, radius, progress)
                                : height_images<6>(points, radius, progress);
}

}  // namespace backsight
