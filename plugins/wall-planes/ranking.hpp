#pragma once

#include "plugins/wall-planes/level_icp.hpp"

namespace backsight::wall_planes {

struct Finalist {
  LevelFit fit;
  /// What the ranking went by.
  double merit = 0;
};

/// Scores the placements and fits the best. Returns the winner, then its close rivals; none if no walls meet.
std::vector<Finalist> rank_placements(const StationPair& pair, const std::vector<Placement>& placements);

}  // namespace backsight::wall_planes
