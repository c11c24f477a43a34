#pragma once

#include "engine/planar/plan_points.hpp"
#include "tests/support/testing.hpp"

namespace backsight::testing {

/// Two walks over a floor of four furnished rooms, each merged into one cloud, as a handheld scanner's are.
TestPair walked_pair(uint64_t seed, size_t rays);

/// Each scan keeps its own side of an upright cut, and a strip beyond it so wide that `overlap` of the
/// source, thinned to 0.1 m, lies within 0.1 m of the target. Absent if the whole scans share less.
std::optional<TestPair> strip_pair(const TestPair& whole, double overlap);

/// The walls and cupboards of a room of 14 by 8 m, with 1 cm of noise.
PlanPoints room_plan(size_t count, uint64_t seed);

/// The stress tests of Fontana and Lodi Rizzini.
struct ShapeDamage {
  /// In pixels; shapes are 300 to 900 across.
  double noise = 0;
  /// The radius of a hole, over the root of the shape's box's area.
  double occlusion = 0;
  /// Random points, as a multiple of the shape's.
  double clutter = 0;
};

/// Two copies of a generated outline, each damaged in its own way, one turned and shifted.
TestPair shape_pair(uint64_t seed, const ShapeDamage& damage);

}  // namespace backsight::testing
