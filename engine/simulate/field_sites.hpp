#pragma once

#include "engine/simulate/site_builder.hpp"

namespace backsight {

// Sites with few planes, or with things that move between the scans. All have mixed pixels.

void build_forest(SiteBuilder& site, int stations);
void build_rough_ground(SiteBuilder& site, int stations);
void build_street(SiteBuilder& site, int stations);
void build_pipework(SiteBuilder& site, int stations);
void build_lined_tunnel(SiteBuilder& site, int stations);

}  // namespace backsight
