#pragma once

#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

/// Whether both scans spread out under the sky, with z up, so that their tops can be compared.
bool have_relief(const LevelPair& levels, double metres_per_unit);

/// Poses at which the two scans' tops rise and fall together, best first: tree crowns and roofs, as an
/// aircraft sees them. Their height maps are correlated at every heading.
std::vector<Pose> relief_proposals(const LevelPair& levels, size_t count, const Progress& progress);

}  // namespace backsight
