#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

/// Finds the shortest loop through each used link, and calls that link checked. Links that slide close no
/// loop. Two locked stations are as good as a link.
void close_loops(const StationSet& stations, const std::vector<Link>& links, const Assembly& assembly,
                 NetworkOutcome& outcome);

}  // namespace backsight
