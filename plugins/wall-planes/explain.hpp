#pragma once

#include "plugins/wall-planes/ranking.hpp"

namespace backsight::wall_planes {

/// The lengths, the levelling, the wall points and the planes; a note for a scan without any.
void explain_walls(const StationPair& pair, Explanation& explanation);

/// The matching patches and the figures of the first finalist.
void explain_fit(const StationPair& pair, const std::vector<Finalist>& finalists, Explanation& explanation);

}  // namespace backsight::wall_planes
