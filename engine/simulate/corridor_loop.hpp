#pragma once

#include "engine/simulate/site_builder.hpp"

namespace backsight {

/// A floor of winding corridors that close into a loop, with a station at each bend and halls at some.
void build_corridor_loop(SiteBuilder& site, int stations);

}  // namespace backsight
