#pragma once

#include <functional>
#include <string>

#include "engine/simulate/scene.hpp"

namespace backsight {

/// A site with a sensor's way through it.
struct Drive {
  std::vector<Solid> solids;
  /// At any time from zero, in seconds.
  std::function<Pose(double seconds)> world_from_sensor;
  /// Of the sensor that suits the site: from its lowest beam to its highest, and its reach.
  double field_degrees = 90;
  double farthest = 50;
  /// Whether surfaces carry patches of paint.
  bool is_marked = true;
};

const std::vector<std::string>& drive_kinds();

/// Each seed gives another site of the kind, long enough for `seconds`.
Drive make_drive(const std::string& kind, uint64_t seed, double seconds);

}  // namespace backsight
