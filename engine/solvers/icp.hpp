#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/nearest_map.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/solvers/robust_kernel.hpp"

namespace backsight {

enum class IcpCost : uint8_t { kPoint, kPlane, kGeneralized };

struct IcpOptions {
  IcpCost cost = IcpCost::kPlane;
  RobustKernel kernel = RobustKernel::kGemanMcClure;
  /// Points farther apart are not paired.
  float reach = 1;
  /// The kernel narrows by `narrowing` each iteration, from the first width to the last.
  float first_width = 1;
  float last_width = 1;
  float narrowing = 0.7F;
  /// Pairs whose normals have a smaller cosine are dropped; -1 keeps all.
  float least_cosine = -1;
  /// Whether opposite normals mean opposite sides of a wall, or nothing.
  bool signed_normals = false;
  /// Where two normals differ the surface is rough. Such a pair's width grows by this length for each radian
  /// between them, and its weight falls to match. Zero treats all pairs alike.
  float width_per_radian = 0;
  /// Turn about z only.
  bool keep_level = false;
  int max_iterations = 30;
  /// Converged when a step at the last width moves the points less than this share of that width.
  float tolerance = 1e-3F;
};

struct IcpResult {
  Pose target_from_source = Pose::Identity();
  int iterations = 0;
  bool converged = false;
  /// The rest is of the last iteration.
  size_t pairs = 0;
  /// Weighted root mean square residual.
  double residual = 0;
  /// J^T W J for a `motion_about(centre)` in the target's frame.
  Matrix6d hessian = Matrix6d::Zero();
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
};

/// Iterative closest point by Gauss-Newton. `search` indexes the target's points. Normals may be empty for
/// the point cost. A direction that the data leave free stays where it started.
IcpResult run_icp(SurfaceSpan source, SurfaceSpan target, const KdTree& search, const Pose& start,
                  const IcpOptions& options, const Progress& progress = {});
IcpResult run_icp(SurfaceSpan source, SurfaceSpan target, const NearestMap& search, const Pose& start,
                  const IcpOptions& options, const Progress& progress = {});

}  // namespace backsight
