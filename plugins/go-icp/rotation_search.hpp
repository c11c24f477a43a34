#pragma once

#include "plugins/go-icp/problem.hpp"

namespace backsight {

struct GlobalSearch {
  struct Bounds {
    size_t cubes;
    float upper;
    float lower;
  };

  Pose pose = Pose::Identity();
  /// The error of `pose`, a bound below every pose's, and the rotation cubes that it took.
  Bounds bounds{0, std::numeric_limits<float>::infinity(), 0};
  std::vector<Bounds> history;
};

/// The outer branch and bound. It ends when the bounds are within the tolerance, or time or memory run out.
/// ICP runs from `starts` first, until one is within the tolerance.
GlobalSearch search_rotations(const GoIcpProblem& problem, std::span<const Pose> starts);

}  // namespace backsight
