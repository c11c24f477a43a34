#include "engine/core/installation.hpp"
#include "engine/network/adjustment/ceres/pose_graph.hpp"
#include "engine/odometry/loops/closures.hpp"
#include "engine/odometry/loops/limits.hpp"

namespace backsight {
namespace {

/// Errors add up as in a random walk, so an edge's variance is given as the way that would cause it, in
/// voxels.
PoseGraph::Edge walked_edge(size_t source, size_t target, const Pose& target_from_source, double way,
                            double voxel) {
  // How far off the surfaces are that hold a turn.
  constexpr double kLever = 20;
  Matrix6d information = Matrix6d::Identity() / way;
  information.topLeftCorner<3, 3>() *= kLever * kLever;
  information.bottomRightCorner<3, 3>() /= voxel * voxel;
  // Each edge has been judged, so none loses its pull.
  return {source, target, target_from_source, information, target_from_source.translation(), 1e6};
}

}  // namespace

void adjust_to_closures(const Sequence& sequence, Trajectory& trajectory) {
  constexpr double kWayOfClosure = 10;
  constexpr std::array kDistrust = {1.0, 10.0, 1000.0};
  std::vector<FrameOutcome>& frames = trajectory.frames;
  if (trajectory.closures.empty()) return;
  for (size_t i = trajectory.tracked.size(); i < frames.size(); ++i)
    trajectory.tracked.push_back(frames[i].world_from_scan);
  for (size_t i = 0; i < frames.size(); ++i) frames[i].world_from_scan = trajectory.tracked[i];
  const double voxel = trajectory.voxel / sequence.metres_per_unit.value_or(1);
  if (std::ranges::all_of(trajectory.closures, [&](const Closure& closure) {
        return closure.is_disabled || closure.misclosure < kLoopLimits.noise * voxel;
      }))
    return;
  PoseGraph graph{{{frames[0].world_from_sensor(), true}}, {}, sequence.is_planar};
  for (size_t i = 1; i < frames.size(); ++i) {
    graph.nodes.push_back({frames[i].world_from_sensor()});
    const Pose step = frames[i - 1].world_from_sensor().inverse() * frames[i].world_from_sensor();
    const double way = 0.1 + step.translation().norm() / voxel + rotation_degrees(step.linear()) / 10;
    graph.edges.push_back(
        walked_edge(i, i - 1, step, way * kDistrust[static_cast<size_t>(frames[i].verdict)], voxel));
  }
  for (const Closure& closure : trajectory.closures) {
    if (!closure.is_disabled)
      graph.edges.push_back(
          walked_edge(closure.later, closure.earlier, closure.earlier_from_later, kWayOfClosure, voxel));
  }
  reinterpret_cast<decltype(&backsight_solve_pose_graph)>(
      helper_function("adjustment", "backsight_solve_pose_graph"))(graph);
  if (!graph.failure.empty()) throw InputError("the adjustment of the loops failed: " + graph.failure);
  for (size_t i = 1; i < frames.size(); ++i)
    frames[i].world_from_scan = graph.nodes[i].frame_from_local * translation_by(-frames[i].sensor);
}

}  // namespace backsight
