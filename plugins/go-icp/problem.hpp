#pragma once

#include <queue>

#include "engine/core/stopwatch.hpp"
#include "engine/geometry/kd_tree.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/solvers/distance_transform.hpp"

namespace backsight {

/// The error of a pose is the sum of the `kept` smallest squared distances from the source to the target.
struct GoIcpProblem {
  /// About their own centre.
  Points source;
  PointSpan target;
  const KdTree& tree;
  const DistanceTransform& distances;
  size_t kept;
  /// The source's centre is sought in this cube.
  Point target_centre;
  float translation_half_side;
  /// An error within this of the least possible is good enough.
  float tolerance;
  bool keep_level;
  Stopwatch watch;
  double time_limit;
  Progress progress;

  /// Also answers a cancel.
  bool is_late() const;
  /// Reorders the squares.
  float trimmed_sum(std::vector<float>& squares) const;
  float error_at(const Pose& pose) const;
  /// Trimmed point-to-point ICP.
  Pose descend(const Pose& start) const;
};

/// Rotation vectors or translations.
struct Cube {
  Point centre;
  float half_side = 0;
  /// No pose in the cube has a smaller error.
  float lower = 0;
  /// The error at its centre.
  float upper = 0;

  /// Bits 0 to 2 of `corner` choose the side in x, y and z.
  Cube octant(unsigned corner) const {
    const auto side = [&](unsigned bit) { return (corner >> bit & 1U) != 0 ? 0.5F : -0.5F; };
    return {centre + half_side * Point(side(0), side(1), side(2)), half_side / 2, lower, upper};
  }
};

/// Least lower bound first. Many are zero; of those the larger cube goes first, then the more promising.
struct SearchedLater {
  bool operator()(const Cube& a, const Cube& b) const {
    return std::tie(a.lower, b.half_side, a.upper) > std::tie(b.lower, a.half_side, b.upper);
  }
};

using CubeQueue = std::priority_queue<Cube, std::vector<Cube>, SearchedLater>;

/// A search that has this many cubes waiting stops, which bounds its memory.
inline constexpr size_t kMostCubes = 2'000'000;

}  // namespace backsight
