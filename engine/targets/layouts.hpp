#pragma once

#include <functional>

#include "engine/geometry/pose.hpp"

namespace backsight {

/// Some points of one set that lie as some of another do.
struct LayoutMatch {
  /// Indices into the two sets.
  std::vector<std::pair<size_t, size_t>> pairs;
  Pose second_from_first = Pose::Identity();
};

struct LayoutQuestion {
  std::span<const Eigen::Vector3d> first;
  std::span<const Eigen::Vector3d> second;
  /// How far apart two partners may lie; negative if they cannot be partners.
  std::function<double(size_t in_first, size_t in_second)> slack;
  /// What a distance may differ by besides, as a share of it.
  double share = 0;
  /// Radians within which both sets have z up, if they do. Two points then give a pose.
  std::optional<double> level{};
};

/// The proper rigid motions that bring three points or more together, or two if the sets are level. Those
/// with the most come first, and none is part of another.
std::vector<LayoutMatch> match_layouts(const LayoutQuestion& question);

}  // namespace backsight
