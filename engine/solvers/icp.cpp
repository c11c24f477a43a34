#include "engine/solvers/icp.hpp"

#include <Eigen/Cholesky>

#include "engine/core/parallel.hpp"
#include "engine/solvers/icp_costs.hpp"
#include "engine/solvers/icp_kernels.hpp"

namespace backsight {
namespace {

template <class Search>
struct IcpProblem {
  SurfaceSpan source;
  SurfaceSpan target;
  const Search& search;
  const IcpOptions& options;
  const Progress& progress;
};

/// Vector code for the case that thousands of candidate poses go through.
NormalEquations<double> linearise_planes(const IcpProblem<NearestMap>& problem, const FastPose& pose,
                                         const Point& centre, float width) {
  const IcpOptions& options = problem.options;
  const PlaneRules rules{{centre.x(), centre.y(), centre.z()},
                         options.reach,
                         width,
                         options.least_cosine,
                         options.signed_normals,
                         options.width_per_radian};
  const size_t parts = (problem.source.size() + PlaneRows::kCapacity - 1) / PlaneRows::kCapacity;
  return sum_over_ranges<NormalEquations<double>>(parts, 4, [&](size_t begin, size_t end) {
    problem.progress.throw_if_cancelled();
    NormalEquations<double> equations;
    for (size_t part = begin; part < end; ++part) {
      PlaneRows rows;
      PairedBatch batch;
      const size_t last = std::min(problem.source.size(), (part + 1) * PlaneRows::kCapacity);
      for (size_t first = part * PlaneRows::kCapacity; first < last; first += PairedBatch::kCapacity) {
        problem.search.pair_up(problem.source, first, pose, problem.target, batch);
        add_plane_rows(batch, rules, rows);
      }
      NormalEquations<float> sums;
      multiply_plane_rows(rows, sums.sums.data());
      sums.sums(7, 7) = rows.weight;
      equations += {sums.sums.cast<double>(), rows.pairs};
    }
    return equations;
  });
}

template <class Cost, class Search>
NormalEquations<double> linearise(const IcpProblem<Search>& problem, const FastPose& pose,
                                  const Point& centre, float width) {
  const IcpOptions& options = problem.options;
  if constexpr (std::is_same_v<Cost, PlaneCost> && std::is_same_v<Search, NearestMap>) {
    if (options.kernel == RobustKernel::kGemanMcClure) return linearise_planes(problem, pose, centre, width);
  }
  const bool has_normals = !problem.source.normals.empty() && !problem.target.normals.empty();
  return sum_over_ranges<NormalEquations<double>>(
      problem.source.size(), 512, [&](size_t begin, size_t end) __attribute__((flatten)) {
        problem.progress.throw_if_cancelled();
        NormalEquations<float> part;
        for (size_t i = begin; i < end; ++i) {
          const Point point = pose * problem.source.points[i];
          const uint32_t partner = problem.search.nearest(point, options.reach);
          if (partner == kNoPoint) continue;
          PointPair pair{point - centre, point - problem.target.points[partner], Point::Zero(),
                         Point::Zero()};
          if (pair.gap.squaredNorm() > options.reach * options.reach) continue;
          float squared_width = width * width;
          if (has_normals) {
            pair.source_normal = pose.turn(problem.source.normals[i]);
            pair.target_normal = problem.target.normals[partner];
            const float cosine = pair.source_normal.dot(pair.target_normal);
            if ((options.signed_normals ? cosine : std::abs(cosine)) < options.least_cosine) continue;
            squared_width += 2 * std::max(0.0F, 1 - std::abs(cosine)) * options.width_per_radian *
                             options.width_per_radian;
          }
          const auto directions = Cost::directions(pair);
          float squared = 0;
          for (const Point& direction : directions)
            squared += direction.dot(pair.gap) * direction.dot(pair.gap);
          const float weight =
              robust_weight(options.kernel, squared / squared_width) * (width * width / squared_width);
          for (const Point& direction : directions) part.add(pair, direction, weight);
          ++part.pairs;
        }
        return NormalEquations<double>{part.sums.cast<double>(), part.pairs};
      });
}

/// A little damping holds free directions still, and does not shift the minimum in the others.
Vector6d solve_step(const NormalEquations<double>& equations, bool keep_level) {
  constexpr double kDamping = 1e-4;
  Matrix6d hessian = equations.hessian();
  Vector6d gradient = equations.gradient();
  hessian.diagonal().head<3>().array() += kDamping * hessian.diagonal().head<3>().sum();
  hessian.diagonal().tail<3>().array() += kDamping * hessian.diagonal().tail<3>().sum();
  if (keep_level) {
    hessian.topRows<2>().setZero();
    hessian.leftCols<2>().setZero();
    hessian.topLeftCorner<2, 2>().setIdentity();
    gradient.head<2>().setZero();
  }
  const Vector6d step = -hessian.ldlt().solve(gradient);
  return step.allFinite() ? step : Vector6d::Zero();
}

template <class Cost, class Search>
IcpResult iterate(const IcpProblem<Search>& problem, const Pose& start) {
  constexpr size_t kFewestPairs = 6;
  const IcpOptions& options = problem.options;
  const Spread spread = spread_of(spread_sample(problem.source.points, 64));
  IcpResult result;
  result.target_from_source = options.keep_level ? without_tilt(start, spread.centre) : start;
  float width = std::max(options.first_width, options.last_width);
  while (result.iterations < options.max_iterations && !result.converged) {
    const Pose pose = result.target_from_source;
    result.centre = pose * spread.centre;
    const NormalEquations<double> equations =
        linearise<Cost>(problem, FastPose(pose), result.centre.cast<float>(), width);
    result.pairs = equations.pairs;
    if (result.pairs < kFewestPairs || !std::isfinite(equations.mean_squared_residual())) break;
    result.hessian = equations.hessian();
    result.residual = std::sqrt(equations.mean_squared_residual());
    result.target_from_source = motion_about(result.centre, solve_step(equations, options.keep_level)) * pose;
    ++result.iterations;
    result.converged = width <= options.last_width && separation(result.target_from_source, pose, spread) <
                                                          options.tolerance * options.last_width;
    width = std::max(options.last_width, width * options.narrowing);
  }
  return result;
}

template <class Search>
IcpResult iterate_with_cost(const IcpProblem<Search>& problem, const Pose& start) {
  if (problem.options.cost == IcpCost::kPoint) return iterate<PointCost>(problem, start);
  if (problem.source.normals.size() != problem.source.size() ||
      problem.target.normals.size() != problem.target.size()) {
    throw UsageError("the plane and generalized costs need normals on both clouds");
  }
  if (problem.options.cost == IcpCost::kPlane) return iterate<PlaneCost>(problem, start);
  return iterate<GeneralizedCost>(problem, start);
}

}  // namespace

IcpResult run_icp(SurfaceSpan source, SurfaceSpan target, const KdTree& search, const Pose& start,
                  const IcpOptions& options, const Progress& progress) {
  return iterate_with_cost<KdTree>({source, target, search, options, progress}, start);
}

IcpResult run_icp(SurfaceSpan source, SurfaceSpan target, const NearestMap& search, const Pose& start,
                  const IcpOptions& options, const Progress& progress) {
  return iterate_with_cost<NearestMap>({source, target, search, options, progress}, start);
}

}  // namespace backsight
