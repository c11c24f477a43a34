#include "engine/simulate/sites.hpp"

#include <fmt/format.h>

#include "engine/core/error.hpp"
#include "engine/simulate/buildings.hpp"
#include "engine/simulate/corridor_loop.hpp"
#include "engine/simulate/field_sites.hpp"

namespace backsight {
namespace {

using Place = SiteBuilder::Place;
using Area = SiteBuilder::Area;

/// Stations in a row along x, each a little off its line.
void stations_along(SiteBuilder& site, const Area& area, int count) {
  for (int i = 0; i < count; ++i) {
    const Place middle(area.min().x() + area.sizes().x() * (i + 0.5) / count, area.center().y());
    const Place play(0.15 * area.sizes().x() / count, 0.25 * area.sizes().y());
    site.station(site.somewhere_in({middle - play, middle + play}));
  }
}

void build_room(SiteBuilder& site, int stations) {
  const Area room(Place::Zero(), site.somewhere_in({Place(8, 5.5), Place(14, 9)}));
  const double height = site.random().uniform(2.6, 3.4);
  stations_along(site, room, stations);
  site.shell(room, height, {site.random().uniform(1.5, 3)});
  site.box({site.random().uniform(2, 7), room.center().y()}, {0.35, room.sizes().y(), 0.4}, height - 0.4);
  site.furnish(room, 30);
}

void build_symmetric_room(SiteBuilder& site, int stations) {
  const Area room(Place::Zero(), Place(10, 6));
  stations_along(site, room, stations);
  site.shell(room, 3);
}

void build_corridor(SiteBuilder& site, int stations) {
  const Area corridor(Place::Zero(), Place(7.0 * stations + 4, 2.8));
  stations_along(site, corridor, stations);
  std::vector<double> doors = {site.random().uniform(1.5, 3)};
  while (doors.back() < corridor.max().x() - 8) doors.push_back(doors.back() + site.random().uniform(3, 6.5));
  site.shell(corridor, 2.8, doors);
  site.furnish(corridor, 4 * stations);
}

void build_bare_corridor(SiteBuilder& site, int stations) {
  stations_along(site, {Place::Zero(), Place(4.0 * stations, 2.8)}, stations);
  site.shell({Place(-200, 0), Place(4.0 * stations + 200, 2.8)}, 2.8);
}

/// Rooms off a corridor. Stations go in turn before a door and into its room.
void build_office(SiteBuilder& site, int stations) {
  constexpr double kHeight = 2.9;
  double x = 0;
  for (int placed = 0; placed < stations; placed += 2) {
    const Area room(Place(x, 0), site.somewhere_in({Place(x + 4.5, 4.5), Place(x + 8, 7.5)}));
    const Area passage(Place(x, -2.8), Place(room.max().x(), 0));
    const double door = site.random().uniform(1.5, room.sizes().x() - 1.5);
    site.station(site.somewhere_in({Place(x + door - 0.3, -1.3), Place(x + door + 0.3, -0.7)}));
    if (placed + 1 < stations)
      site.station(site.somewhere_in({Place(x + door - 0.6, 1.5), Place(x + door + 0.6, 2.8)}));
    site.claim({x + door, 0}, 1);
    site.shell(room, kHeight, {door});
    site.slab(passage, -0.2);
    site.slab(passage, kHeight);
    site.wall(passage.min(), passage.corner(Area::BottomRight), kHeight);
    site.furnish(room, 14);
    site.furnish(passage, 3);
    x = room.max().x();
  }
  for (const double end : {0.0, x}) site.wall({end, -2.8}, {end, 0}, kHeight);
}

void build_garage(SiteBuilder& site, int stations) {
  constexpr double kBay = 7.5;
  const int bays = stations + 3;
  const Area hall(Place(0, -8.5), Place(kBay * bays, 8.5));
  stations_along(site, {Place(1.5 * kBay, -2), Place(hall.max().x() - 1.5 * kBay, 2)}, stations);
  site.shell(hall, 2.7);
  for (int bay = 0; bay < bays; ++bay) {
    site.box({kBay * bay, 0}, {0.5, 17, 0.4}, 2.3);
    for (const double side : {-1, 1}) {
      site.box({kBay * bay, 3.5 * side}, {0.5, 0.5, 2.7});
      for (const double space : {1.4, 3.75, 6.1}) {
        if (site.random().uniform() < 0.4)
          site.car({kBay * bay + space, 5.9 * side}, to_radians(90 + site.random().normal(3)));
      }
    }
  }
}

void build_yard(SiteBuilder& site, int stations) {
  const double length = 18.0 * stations;
  stations_along(site, {Place(0, -12), Place(length, 12)}, stations);
  const Area ground(Place(-70, -70), Place(length + 70, 70));
  site.slab(ground, -0.2);
  for (int i = 0; i < 40 + 8 * stations; ++i) {
    const Place place = site.somewhere_in({Place(-40, -45), Place(length + 40, 45)});
    const double heading = site.random().uniform(0, std::numbers::pi);
    if (i < 12 + 2 * stations) {
      const Place size = site.somewhere_in({Place(8, 6), Place(24, 12)});
      if (site.claim(place, size.norm() / 2 + 1))
        site.box(place, {size.x(), size.y(), site.random().uniform(4, 14)}, 0, heading);
    } else if (site.claim(place, 3)) {
      if (i % 3 == 0) {
        site.car(place, heading);
      } else {
        site.tree(place);
      }
    }
  }
}

}  // namespace

const std::vector<SiteKind>& site_kinds() {
  static const std::vector<SiteKind> kKinds = {
      {"room", "A furnished room", 2, build_room},
      {"corridor", "A corridor with doors and cabinets", 3, build_corridor},
      {"office", "Furnished rooms off a corridor, linked through their doors", 6, build_office},
      {"floor", "Winding corridors and halls that close into a loop", 18, build_corridor_loop},
      {"garage", "A garage of like bays", 4, build_garage},
      {"hotel", "Storeys of like rooms, which a chair and a suitcase tell apart", 16, build_hotel},
      {"bare-shell", "Storeys of like rooms with nothing in them", 16, build_bare_shell},
      {"stair-tower", "Like flights of stairs, with a station on each landing", 9, build_stair_tower},
      {"car-park", "Like decks with other cars on each, joined by ramps", 14, build_car_park},
      {"block", "Streets that close into a long loop round a block", 60, build_block},
      {"yard", "Buildings, trees and cars outdoors", 3, build_yard},
      {"forest", "Trunks on uneven ground, under foliage that moves in the wind", 3, build_forest},
      {"rough-ground", "Hills and boulders, seen from stations far apart", 3, build_rough_ground},
      {"street", "A street with other cars and people in each scan", 3, build_street},
      {"pipework", "Pipes and tanks, with no walls", 3, build_pipework},
      {"lined-tunnel", "A round tunnel of like rings, with a few fittings", 3, build_lined_tunnel},
      {"symmetric-room", "An empty room that fits two ways", 2, build_symmetric_room},
      {"bare-corridor", "A bare corridor, along which scans slide", 2, build_bare_corridor},
  };
  return kKinds;
}

Site make_site(const std::string& kind, uint64_t seed, std::optional<int> stations) {
  std::vector<std::string> names;
  for (const SiteKind& each : site_kinds()) {
    names.push_back(each.name);
    if (each.name != kind) continue;
    SiteBuilder builder(seed);
    each.build(builder, stations.value_or(each.default_stations));
    return builder.finish();
  }
  throw UsageError(fmt::format("unknown site '{}'; choose {}", kind, fmt::join(names, ", ")));
}

}  // namespace backsight
