#include "plugins/lines/edge_points.hpp"

#include <Eigen/Eigenvalues>

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/geometry/kd_tree.hpp"
#include "engine/geometry/neighbour_grid.hpp"
#include "engine/geometry/voxel_grid.hpp"

namespace backsight::lines {
namespace {

Points smoothed(const Points& points, float deviation, const Progress& progress) {
  const float radius = 2.5F * deviation;
  Points result = points;
  NeighbourGrid(points, radius)
      .for_each_cell(
          [&](std::span<const uint32_t> members, const PointBatch& candidates) {
            thread_local PointBatch near;
            for (const uint32_t member : members) {
              offsets_within(candidates, points[member].data(), radius, near);
              Point shift = Point::Zero();
              float weights = 1;
              for (size_t i = 0; i < near.size; ++i) {
                const Point offset(near.x[i], near.y[i], near.z[i]);
                const float weight = std::exp(-offset.squaredNorm() / (2 * deviation * deviation));
                shift += weight * offset;
                weights += weight;
              }
              result[member] += shift / weights;
            }
          },
          progress);
  return result;
}

/// The least eigenvalue of the neighbours' covariance, over the sum of all three.
std::vector<float> surface_variations(const Points& points, float radius, const Progress& progress) {
  constexpr float kFewestNeighbours = 7;
  std::vector<float> variations(points.size());
  NeighbourGrid(points, radius)
      .for_each_cell(
          [&](std::span<const uint32_t> members, const PointBatch& candidates) {
            for (const uint32_t member : members) {
              const Moments sums = moments_within(candidates, points[member].data(), radius);
              if (sums[0] < kFewestNeighbours) continue;
              const Eigen::Vector3d first(sums[1], sums[2], sums[3]);
              Eigen::Matrix3d scatter;
              scatter << sums[4], sums[5], sums[6], sums[5], sums[7], sums[8], sums[6], sums[8], sums[9];
              scatter -= first * first.transpose() / sums[0];
              Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
              variations[member] =
                  static_cast<float>(solver.computeDirect(scatter, Eigen::EigenvaluesOnly).eigenvalues()[0] /
                                     std::max(1e-300, scatter.trace()));
            }
          },
          progress);
  return variations;
}

Points without_outliers(const Points& points, float deviations, const Progress& progress) {
  constexpr size_t kNeighbours = 8;
  if (points.size() <= kNeighbours) return {};
  const KdTree tree(points);
  Eigen::ArrayXf distances = Eigen::ArrayXf::Zero(std::ssize(points));
  for_each_index(points.size(), 256, [&](size_t i) {
    progress.throw_if_cancelled();
    for (const uint32_t other : tree.nearest_several(points[i], kNeighbours + 1))
      distances[static_cast<Eigen::Index>(i)] += (points[other] - points[i]).norm();
  });
  const float limit =
      distances.mean() + deviations * std::sqrt((distances - distances.mean()).square().mean());
  Points kept;
  for (Eigen::Index i = 0; i < distances.size(); ++i) {
    if (distances[i] <= limit) kept.push_back(points[i]);
  }
  return kept;
}

}  // namespace

Points edge_points(PointSpan points, const EdgeOptions& options, const Progress& progress) {
  // Foliage is sharp all over, and every edge point costs 1281 votes.
  constexpr size_t kMostEdgePoints = 12'000;
  Points thinned = voxel_centroids(points, options.spacing);
  if (options.smoothing > 0) thinned = smoothed(thinned, options.smoothing * options.spacing, progress);
  const std::vector<float> variations = surface_variations(thinned, 2.1F * options.spacing, progress);
  std::vector<uint32_t> sharpest = highest(variations, kMostEdgePoints);
  std::erase_if(sharpest, [&](uint32_t i) { return !(variations[i] > options.sharpness); });
  std::sort(sharpest.begin(), sharpest.end());
  return without_outliers(pick(thinned, sharpest), options.outlier_deviations, progress);
}

}  // namespace backsight::lines
