#pragma once

#include "engine/network/assembly/assembly.hpp"

namespace backsight {

/// Closes the long loops, whose ends may be too far apart for a refinement to find each other.
void adjust_to_bonds(const StationSet& stations, const std::vector<Link>& links, Assembly& assembly,
                     const Progress& progress);

/// Moves the stations to where the `used` links agree best, each weighted by what its shared surface holds. A
/// link far from the others loses its pull.
void adjust_to_links(const StationSet& stations, const std::vector<Link>& links,
                     const std::vector<size_t>& used, Assembly& assembly, const Progress& progress);

/// Point-to-plane ICP of all stations at once, over the pairs of the `used` links, in both directions.
void refine_jointly(const StationSet& stations, const std::vector<Link>& links,
                    const std::vector<size_t>& used, Assembly& assembly, const Progress& progress);

}  // namespace backsight
