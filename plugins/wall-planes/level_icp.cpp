#include "plugins/wall-planes/level_icp.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "plugins/wall-planes/overlap.hpp"
#include "plugins/wall-planes/plane_residual.hpp"

namespace backsight::wall_planes {
namespace {

constexpr size_t kFewestPairs = 8;

struct PlanePairs {
  std::vector<PlaneResidual> residuals;
  /// The sum of products of the two scans' normals in plan. Their noise cancels, where squares would add up.
  Eigen::Matrix2d normals = Eigen::Matrix2d::Zero();

  PlanePairs& operator+=(const PlanePairs& other) {
    residuals.insert(residuals.end(), other.residuals.begin(), other.residuals.end());
    normals += other.normals;
    return *this;
  }
};

PlanePairs pair_up(const Surface& patch, const IndexedSurface& target, const Placement& placement, float gate,
                   bool has_signed_normals) {
  const auto alike = static_cast<float>(std::cos(to_radians(30)));
  const FastPose pose(placement.pose());
  return sum_over_ranges<PlanePairs>(patch.size(), 1024, [&](size_t begin, size_t end) {
    PlanePairs pairs;
    for (size_t i = begin; i < end; ++i) {
      const uint32_t partner = target.octree.nearest(pose * patch.points[i], gate);
      if (partner == kNoPoint) continue;
      const Point& normal = target.normals[partner];
      const Point own = pose.turn(patch.normals[i]);
      const float cosine = normal.dot(own);
      if ((has_signed_normals ? cosine : std::abs(cosine)) < alike) continue;
      pairs.residuals.emplace_back(patch.points[i].cast<double>(), target.points[partner].cast<double>(),
                                   normal.cast<double>());
      pairs.normals +=
          (std::copysign(1.0F, cosine) * normal.head<2>() * own.head<2>().transpose()).cast<double>();
    }
    return pairs;
  });
}

/// Projects a step onto the directions that the pairs hold. Damping cannot: it scales with a zero column.
Eigen::Matrix4d held_directions(const PlanePairs& walls, const PlanePairs& floors, LevelFit& fit) {
  constexpr double kLeastHold = 0.01;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix2d> plan;
  plan.computeDirect((walls.normals + walls.normals.transpose()) / 2);
  fit.slides_in_plan = plan.eigenvalues()[0] < kLeastHold * plan.eigenvalues().sum();
  fit.firmest = plan.eigenvectors().col(1);
  fit.is_height_free = floors.residuals.size() < kFewestPairs;
  Eigen::Matrix4d held = Eigen::Matrix4d::Identity();
  if (fit.slides_in_plan)
    held.block<2, 2>(1, 1) -= plan.eigenvectors().col(0) * plan.eigenvectors().col(0).transpose();
  if (fit.is_height_free) held(3, 3) = 0;
  return held;
}

double huber_cost(const PlanePairs& pairs, const Placement& placement, double width) {
  const double cosine = std::cos(placement.heading);
  const double sine = std::sin(placement.heading);
  double cost = 0;
  for (const PlaneResidual& residual : pairs.residuals) {
    const double size = std::abs(residual.value(cosine, sine, placement.position));
    cost += size < width ? size * size : width * (2 * size - width);
  }
  return cost;
}

/// One step that lowers the cost of fixed pairs, or none.
Placement marquardt_step(const PlanePairs& pairs, const Placement& from, const Eigen::Matrix4d& held,
                         double width, double& damping) {
  const double cosine = std::cos(from.heading);
  const double sine = std::sin(from.heading);
  Eigen::Matrix4d hessian = Eigen::Matrix4d::Zero();
  Eigen::Vector4d gradient = Eigen::Vector4d::Zero();
  for (const PlaneResidual& residual : pairs.residuals) {
    const double value = residual.value(cosine, sine, from.position);
    const Eigen::Vector4d row = residual.gradient(cosine, sine);
    const double weight = width / std::max(width, std::abs(value));
    hessian.noalias() += weight * row * row.transpose();
    gradient += weight * value * row;
  }
  const double cost = huber_cost(pairs, from, width);
  for (int attempt = 0; attempt < 8; ++attempt, damping *= 10) {
    Eigen::Matrix4d damped = hessian;
    damped.diagonal() *= 1 + damping;
    const Eigen::Matrix4d system = held * damped * held + (Eigen::Matrix4d::Identity() - held);
    const Eigen::Vector4d step = -system.ldlt().solve(held * gradient);
    Placement to{from.heading + step[0], from.position + step.tail<3>()};
    if (!(huber_cost(pairs, to, width) < cost)) continue;
    damping = std::max(1e-9, damping / 10);
    return to;
  }
  damping = 1e-3;
  return from;
}

}  // namespace

LevelFit fit_patches(const StationPair& pair, const Placement& start, IcpEffort effort) {
  const Lengths& lengths = pair.lengths;
  const Progress& progress = pair.input.progress;
  float gate = lengths.overlap_distance;
  const float last_gate = std::min(gate, std::max(gate / 5, 1.5F * lengths.voxel));
  const Surface wall_patch = matching_patch(pair.source.walls, pair.target.walls.octree, start.pose(), gate,
                                            effort.wall_samples, progress);
  const Surface floor_patch = matching_patch(pair.source.floors, pair.target.floors.octree, start.pose(),
                                             gate, effort.wall_samples / 3, progress);
  LevelFit fit{start, start};
  double damping = 1e-3;
  std::vector<Placement> visited;
  while (fit.iterations < effort.iterations) {
    progress.throw_if_cancelled();
    const Placement from = fit.placement;
    PlanePairs pairs = pair_up(wall_patch, pair.target.walls, from, gate, pair.has_signed_normals());
    if (pairs.residuals.size() < kFewestPairs) break;
    const PlanePairs floors = pair_up(floor_patch, pair.target.floors, from, gate, pair.has_signed_normals());
    const Eigen::Matrix4d held = held_directions(pairs, floors, fit);
    pairs += floors;
    fit.placement = marquardt_step(pairs, from, held, lengths.plane_tolerance, damping);
    ++fit.iterations;

    if (gate > last_gate) {
      if ((fit.placement.position - from.position).norm() < gate / 5) gate = std::max(last_gate, 0.7F * gate);
      continue;
    }
    // Against all earlier poses, since a few pairs that come and go can make it circle.
    visited.push_back(from);
    const auto is_here = [&](const Placement& earlier) {
      return std::abs(earlier.heading - fit.placement.heading) < effort.least_turn &&
             (earlier.position - fit.placement.position).norm() < 10 * lengths.metre * effort.least_turn;
    };
    if (std::any_of(visited.begin(), visited.end(), is_here)) break;
  }
  return fit;
}

}  // namespace backsight::wall_planes
