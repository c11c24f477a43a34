#include "plugins/go-icp/rotation_search.hpp"

#include "engine/core/parallel.hpp"
#include "plugins/go-icp/translation_search.hpp"

namespace backsight {
namespace {

constexpr float kHalfTurn = std::numbers::pi_v<float>;

struct BoundedCube {
  Cube cube;
  /// The best at its centre.
  Pose pose = Pose::Identity();
};

std::vector<BoundedCube> split_rotations(const Cube& parent, bool keep_level) {
  std::vector<BoundedCube> children;
  for (unsigned corner = 0; corner < 8; corner += keep_level ? 4 : 1) {
    Cube cube = parent.octant(corner);
    if (keep_level) cube.centre.head<2>().setZero();
    // The ball of a half turn holds every rotation.
    if ((cube.centre.array().abs() - cube.half_side).matrix().norm() <= kHalfTurn) children.push_back({cube});
  }
  return children;
}

void bound_rotations(const GoIcpProblem& problem, float to_beat, BoundedCube& child) {
  Cube& cube = child.cube;
  const Eigen::Vector3d turn = cube.centre.cast<double>();
  child.pose.linear() = Eigen::AngleAxisd(turn.norm(), turn.normalized()).toRotationMatrix();
  const Points turned = moved(child.pose, problem.source);
  const auto slack =
      static_cast<float>(chord_of_turn((problem.keep_level ? 1 : std::numbers::sqrt3) * cube.half_side));
  cube.lower = std::max(cube.lower, search_translations(problem, turned, slack, to_beat).lower);
  cube.upper = to_beat;
  if (to_beat - cube.lower < problem.tolerance) return;
  const BestTranslation at_centre = search_translations(problem, turned, 0, to_beat);
  cube.upper = at_centre.error;
  child.pose.translation() = at_centre.translation.cast<double>();
}

void try_with_icp(const GoIcpProblem& problem, const Pose& start, GlobalSearch& search) {
  for (const Pose& pose : {problem.descend(start), start}) {
    if (const float error = problem.error_at(pose); error < search.bounds.upper) {
      search.bounds.upper = error;
      search.pose = pose;
    }
  }
}

}  // namespace

GlobalSearch search_rotations(const GoIcpProblem& problem, std::span<const Pose> starts) {
  GlobalSearch search;
  GlobalSearch::Bounds& bounds = search.bounds;
  for (const Pose& start : starts) {
    try_with_icp(problem, start, search);
    if (bounds.upper < problem.tolerance || problem.is_late()) break;
  }

  CubeQueue queue;
  queue.push({Point::Zero(), kHalfTurn});
  while (true) {
    bounds.lower = queue.empty() ? bounds.upper : std::min(bounds.upper, queue.top().lower);
    // Ever sparser, so that a long search leaves a short history.
    if (search.history.empty() || bounds.cubes > search.history.back().cubes * 21 / 20)
      search.history.push_back(bounds);
    if (queue.empty() || bounds.upper - bounds.lower < problem.tolerance || queue.size() > kMostCubes ||
        problem.is_late())
      break;
    problem.progress.report(std::min(1.0, problem.watch.seconds() / problem.time_limit),
                            "Branching and bounding");

    std::vector<BoundedCube> children = split_rotations(queue.top(), problem.keep_level);
    queue.pop();
    // All children race the same error, so that the outcome does not depend on which ends first.
    for_each_index(children.size(), 1,
                   [&](size_t i) { bound_rotations(problem, bounds.upper, children[i]); });
    bounds.cubes += children.size();
    const float to_beat = bounds.upper;
    for (const BoundedCube& child : children) {
      if (child.cube.upper < to_beat) try_with_icp(problem, child.pose, search);
      if (child.cube.lower < bounds.upper) queue.push(child.cube);
    }
  }
  search.history.push_back(bounds);
  return search;
}

}  // namespace backsight
