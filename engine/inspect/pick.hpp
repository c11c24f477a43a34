#pragma once

#include "engine/inspect/region.hpp"

namespace backsight {

/// The line of sight through a pixel, and how wide a click is along it.
struct PickRay {
  Eigen::Vector3d from = Eigen::Vector3d::Zero();
  /// Of unit length.
  Eigen::Vector3d direction = Eigen::Vector3d::UnitZ();
  double radius = 0;
  /// Zero in an orthographic view, which also sees behind `from`.
  double radius_per_depth = 0;
};

struct PickCloud {
  PointSpan points;
  Pose frame_from_points = Pose::Identity();
  /// What is on show of it, in the ray's frame.
  Region shown{};
};

struct PickedPoint {
  size_t cloud = 0;
  Point point = Point::Zero();
};

/// The measured point nearest to the ray on the first surface that it meets.
std::optional<PickedPoint> pick_point(std::span<const PickCloud> clouds, const PickRay& ray);

}  // namespace backsight
