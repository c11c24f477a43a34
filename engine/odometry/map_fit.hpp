#pragma once

#include "engine/geometry/gaussian_map.hpp"
#include "engine/verdict/constraint.hpp"

namespace backsight {

/// How well a placed frame lies on the surfaces seen so far, whichever method placed it.
struct MapFit {
  /// The share of its points that lie where the map has any.
  double coverage = 0;
  /// The share of those on a flat patch that lie in its plane.
  double agreement = 0;
  Constraint constraint;

  bool is_poor() const { return coverage < 0.4 || agreement < 0.7; }
  bool is_hopeless() const { return coverage < 0.1 || agreement < 0.3; }
  double merit() const { return coverage * agreement; }
  /// The motions that nothing holds, as steps about the constraint's centre.
  std::span<const Vector6d> free_steps() const;
};

MapFit fit_to_map(const GaussianMap& map, PointSpan points, const Pose& world_from_sensor);

}  // namespace backsight
