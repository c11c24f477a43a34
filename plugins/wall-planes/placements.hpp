#pragma once

#include "plugins/wall-planes/station.hpp"

namespace backsight::wall_planes {

/// The coarse alignments that are worth a score, given what is known of the start. Never empty.
std::vector<Placement> find_placements(const StationPair& pair);

/// Moves a placement along the walls whose normal is `across`, to where the prior would have it.
Placement slid_to_prior(const StationPair& pair, Placement placement, const Eigen::Vector2d& across);

}  // namespace backsight::wall_planes
