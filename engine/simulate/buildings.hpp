#pragma once

#include "engine/simulate/site_builder.hpp"

namespace backsight {

// Sites of like rooms and like storeys, in which a twin shares more surface than the true neighbour does.

/// Storeys of rooms off a corridor, with a stair at one end. The rooms are furnished alike but for a chair
/// and a suitcase.
void build_hotel(SiteBuilder& site, int stations);
/// The same building before anything has been put into it.
void build_bare_shell(SiteBuilder& site, int stations);
/// A station on every landing of a stair, with a lobby on each floor.
void build_stair_tower(SiteBuilder& site, int stations);
/// Decks of like bays with other cars on each, joined by ramps.
void build_car_park(SiteBuilder& site, int stations);
/// Streets round a block of houses. The last station is beside the first.
void build_block(SiteBuilder& site, int stations);

}  // namespace backsight
