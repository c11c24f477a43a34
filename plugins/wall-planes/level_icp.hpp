#pragma once

#include "plugins/wall-planes/station.hpp"

namespace backsight::wall_planes {

struct LevelFit {
  /// Where the matching patches were taken.
  Placement start;
  Placement placement;
  /// Zero if the patches gave too few pairs.
  int iterations = 0;
  /// What no surface holds, and what therefore stayed as it was.
  bool is_height_free = false;
  bool slides_in_plan = false;
  /// The direction in plan that the walls hold best.
  Eigen::Vector2d firmest = Eigen::Vector2d::UnitX();
};

struct IcpEffort {
  size_t wall_samples = 0;
  int iterations = 0;
  /// It stops at a turn below this, in radians, and a shift below that turn's at ten metres.
  double least_turn = 1e-5;
};

/// Point-to-plane ICP in heading and position, by Levenberg-Marquardt, on the matching patches at `start`.
LevelFit fit_patches(const StationPair& pair, const Placement& start, IcpEffort effort);

}  // namespace backsight::wall_planes
