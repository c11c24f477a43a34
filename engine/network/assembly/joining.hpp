#pragma once

#include <set>

#include "engine/network/assembly/weigher.hpp"

namespace backsight {

/// Whether two sets of stations agree within themselves and differ from each other, as two places or two days
/// do.
bool seem_to_differ(const Placement& placement);

/// Joins groups by their best placements, the clearest first. Claims that are `set_aside` tie nothing. A lone
/// station that is joined against its prior is noted in `overruled`, which the weigher reads.
Layout join_stations(const StationSet& stations, const std::vector<Claim>& claims,
                     const std::set<const Claim*>& set_aside, const Weigher& weigher,
                     std::vector<bool>& overruled, const Progress& progress);

/// Those that a large job weighs at first sight, for the same stations.
inline constexpr size_t kMostAtFirstSight = 40;

}  // namespace backsight
