#pragma once

#include "engine/network/station_set.hpp"

namespace backsight {

/// Adds to a link's rivals the clean poses that a search for the best fit passes over, since they share less
/// than a twin does. With a prior only poses that keep to it are sought, and without one only those that put
/// the scanners on two spots.
void add_further_poses(const PreparedPair& pair, const PairRequest& request, bool keep_level,
                       PairResult& link, const Progress& progress);

}  // namespace backsight
