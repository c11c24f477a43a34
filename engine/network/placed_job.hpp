#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

// For stations that come with poses, and are only to be checked or refined.

/// One group, with every station where it was given.
Assembly as_given(const StationSet& stations);

/// Puts the stations back where they were given. Those that their links would move by more than the tolerance
/// get a doubt. Returns the links that keep to it.
std::vector<size_t> check_as_given(const StationSet& stations, Assembly& assembly);

/// For a note: the station that has moved farthest from the pose that it came with, if that is beyond the
/// tolerance.
std::optional<std::string> farthest_move(const StationSet& stations, const NetworkOutcome& outcome);

}  // namespace backsight
