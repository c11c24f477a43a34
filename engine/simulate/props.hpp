#pragma once

#include "engine/simulate/site_builder.hpp"

namespace backsight {

// What surveyors and others bring into any site.

/// Four targets between each two successive stations, which both of them see; the kinds take turns. Spheres
/// of 145 mm stand on rods, and boards of 200 mm lie on the surfaces that face both stations.
void set_out_targets(const std::vector<Target::Kind>& kinds, uint64_t seed, Site& site);

/// Round each station: globe lamps, pipes with domed ends, a bust, and black and white tiles on a floor and a
/// wall.
void add_decoys(uint64_t seed, Site& site);

/// People who stand near each station during its scan alone.
void add_people(int count, uint64_t seed, Site& site);

}  // namespace backsight
