#include "engine/geometry/normals.hpp"

#include <optional>

#include "engine/geometry/neighbour_grid.hpp"

namespace backsight {
namespace {

struct PlaneFit {
  Point normal;
  float roughness;
  bool is_line;
};

/// Newton's method on the characteristic polynomial climbs from zero to the least eigenvalue without
/// overshooting, in two or three steps on a surface. A general solver spends most of its time on the others.
std::optional<PlaneFit> fit_plane(const Moments& sums) {
  if (sums[0] < 3) return std::nullopt;
  const double share = 1.0 / sums[0];
  const Eigen::Vector3d mean = Eigen::Vector3d(sums[1], sums[2], sums[3]) * share;
  Eigen::Matrix3d covariance;
  covariance << sums[4], sums[5], sums[6], sums[5], sums[7], sums[8], sums[6], sums[8], sums[9];
  covariance = covariance * share - mean * mean.transpose();
  const double trace = covariance.trace();
  if (!(trace > 0)) return std::nullopt;
  covariance *= 1 / trace;

  const double minors = (1 - covariance.squaredNorm()) / 2;
  const double determinant = covariance.determinant();
  if (!(minors > 1e-6)) return std::nullopt;
  double least = 0;
  for (int round = 0; round < 16; ++round) {
    const double step =
        (determinant - least * (minors - least * (1 - least))) / (minors - least * (2 - 3 * least));
    if (!(step > 1e-6)) break;
    least += step;
  }

  covariance.diagonal().array() -= least;
  Eigen::Vector3d normal = covariance.col(0).cross(covariance.col(1));
  for (int column = 0; column < 2; ++column) {
    const Eigen::Vector3d other = covariance.col(column).cross(covariance.col(2));
    if (other.squaredNorm() > normal.squaredNorm()) normal = other;
  }
  if (!(normal.squaredNorm() > 0)) return std::nullopt;

  // For the other two eigenvalues, product / sum^2 is 1/4 on a disc, 0.17 on half a disc and 0 on a line.
  const double sum = 1 - least;
  const bool is_line = minors - least * sum < 0.06 * sum * sum;
  return PlaneFit{normal.normalized().cast<float>(), static_cast<float>(std::sqrt(least * trace)), is_line};
}

}  // namespace

Normals estimate_normals(PointSpan points, float radius, int widenings, const Progress& progress) {
  constexpr float kEnoughNeighbours = 5;
  constexpr float kMostOfADisc = 10;
  Normals normals{Points(points.size(), Point::Zero()), std::vector<float>(points.size()),
                  std::vector<uint8_t>(points.size())};
  std::vector<uint8_t> pending(points.size(), 1);
  for (int round = 0; round <= widenings; ++round, radius *= 2) {
    if (std::find(pending.begin(), pending.end(), 1) == pending.end()) break;
    const bool may_widen = round < widenings;
    const auto fit_members = [&](std::span<const uint32_t> members, const PointBatch& candidates) {
      for (const uint32_t i : members) {
        if (pending[i] == 0) continue;
        const Moments sums = moments_within(candidates, points[i].data(), radius);
        if (may_widen && sums[0] < kEnoughNeighbours) continue;
        const std::optional<PlaneFit> fit = fit_plane(sums);
        if (!fit || (fit->is_line && widenings > 0)) continue;
        normals.directions[i] = fit->normal;
        normals.roughness[i] = fit->roughness;
        normals.is_sparse[i] = round > 0 || sums[0] < kMostOfADisc ? 1 : 0;
        pending[i] = 0;
      }
    };
    NeighbourGrid(points, radius).for_each_cell(fit_members, progress, pending);
  }
  return normals;
}

void orient_towards(const Point& viewpoint, PointSpan points, Points& normals) {
  for (size_t i = 0; i < points.size(); ++i)
    normals[i] *= std::copysign(1.0F, normals[i].dot(viewpoint - points[i]));
}

void orient_to_hollow_side(float radius, PointSpan points, Points& normals) {
  NeighbourGrid(points, radius)
      .for_each_cell([&](std::span<const uint32_t> members, const PointBatch& candidates) {
        for (const uint32_t i : members) {
          const Moments sums = moments_within(candidates, points[i].data(), radius);
          normals[i] *= std::copysign(1.0F, normals[i].dot(Point(sums[1], sums[2], sums[3])));
        }
      });
}

}  // namespace backsight
