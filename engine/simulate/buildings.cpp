#include "engine/simulate/buildings.hpp"

namespace backsight {
namespace {

using Spot = SiteBuilder::Place;
using FloorArea = SiteBuilder::Area;

constexpr double kSlab = 0.2;
constexpr double kWellLength = 6;
constexpr double kLandingLength = 1.8;

/// Sets stations up near given spots, until there are enough.
class SetUps {
 public:
  SetUps(SiteBuilder& site, int wanted) : site_(site), left_(wanted) {}

  bool are_done() const { return left_ <= 0; }
  void near(const Spot& spot, const Spot& play) {
    if (left_-- > 0) site_.station(site_.somewhere_in({spot - play, spot + play}));
  }

 private:
  SiteBuilder& site_;
  int left_;
};

/// A stair of two flights, to the left of x = 0 and below y = 0.
struct Stairwell {
  double width;
  double storey;

  Spot landing() const { return {-kLandingLength / 2, -width / 2}; }
  Spot half_landing() const { return {-kWellLength + kLandingLength / 2, -width / 2}; }

  void build(SiteBuilder& site, bool is_lowest, bool is_highest) const {
    constexpr int kSteps = 8;
    const FloorArea well(Spot(-kWellLength, -width), Spot::Zero());
    site.slab(is_lowest ? well : FloorArea(Spot(-kLandingLength, -width), Spot::Zero()), -kSlab);
    site.wall(well.min(), well.corner(FloorArea::BottomRight), storey);
    site.wall(well.corner(FloorArea::TopLeft), well.max(), storey);
    site.wall(well.min(), well.corner(FloorArea::TopLeft), storey);
    if (is_highest) return site.slab(well, storey - kSlab);
    site.slab({well.min(), Spot(-kWellLength + kLandingLength, 0)}, storey / 2 - kSlab);
    const double going = (kWellLength - 2 * kLandingLength) / kSteps;
    const double rise = storey / 2 / (kSteps + 1);
    const Eigen::Vector3d step(going + 0.02, width / 2 - 0.15, rise + 0.08);
    for (int i = 0; i < kSteps; ++i) {
      const double along = kLandingLength + (i + 0.5) * going;
      site.box({-along, -width / 4}, step, (i + 1) * rise - step.z());
      site.box({along - kWellLength, -3 * width / 4}, step, storey / 2 + (i + 1) * rise - step.z());
    }
  }
};

void furnish_bedroom(SiteBuilder& site, const FloorArea& room) {
  const Spot& corner = room.max();
  site.box(corner - Spot(1.1, 1.7), {2, 1.6, 0.55});
  site.box(corner - Spot(0.35, 0.55), {0.45, 0.45, 0.5});
  site.box({corner.x() - 0.4, 0.9}, {0.6, 1.4, 2.1});
  site.box({room.min().x() + 0.4, corner.y() - 1.2}, {0.6, 1.3, 0.75});
  site.claim(corner - Spot(1.1, 1.7), 1.2);
  const FloorArea open(room.min() + Spot(0.5, 0.9), room.max() - Spot(0.9, 0.5));
  for (int placed = 0, tries = 0; placed < 2 && tries < 50; ++tries) {
    const Spot place = site.somewhere_in(open);
    const double heading = site.random().uniform(0, 2 * std::numbers::pi);
    if (!site.claim(place, 0.35)) continue;
    if (placed++ == 0) {
      site.chair(place, heading);
    } else {
      site.box(place, {0.45, 0.25, 0.7}, 0, heading);
    }
  }
}

void build_storeys(SiteBuilder& site, int stations, bool is_furnished) {
  const Stairwell stair{site.random().uniform(2.3, 2.8), site.random().uniform(2.9, 3.4)};
  const Spot size = site.somewhere_in({Spot(3.8, 5.2), Spot(4.8, 6.5)});
  const double door = site.random().uniform(1, 1.5);
  const int rooms = std::clamp(stations / 4 - 1, 2, 12);
  const double height = stair.storey - kSlab;
  const FloorArea corridor(Spot(0, -stair.width), Spot(rooms * size.x(), 0));
  SetUps set_ups(site, stations);
  for (int storey = 0; !set_ups.are_done(); ++storey) {
    site.go_to_floor(storey * stair.storey);
    set_ups.near(stair.landing(), {0.3, 0.4});
    for (int i = 0; i < rooms; ++i) {
      const FloorArea room(Spot(i * size.x(), 0), Spot((i + 1) * size.x(), size.y()));
      set_ups.near({room.min().x() + door, -stair.width / 2}, {0.4, 0.3});
      set_ups.near({room.min().x() + door + 0.1, 1.9}, {0.4, 0.6});
      site.shell(room, height, {door});
      if (is_furnished) furnish_bedroom(site, room);
    }
    site.slab(corridor, -kSlab);
    site.slab(corridor, height);
    site.wall(corridor.min(), corridor.corner(FloorArea::BottomRight), height);
    site.wall(corridor.corner(FloorArea::BottomRight), corridor.max(), height);
    stair.build(site, storey == 0, set_ups.are_done());
    site.go_to_floor((storey + 0.5) * stair.storey);
    set_ups.near(stair.half_landing(), {0.25, 0.4});
  }
}

void build_deck(SiteBuilder& site, const FloorArea& deck, double bay, double height) {
  site.slab(deck, -kSlab);
  site.slab(deck, height);
  for (int i = 0; i * bay < deck.max().x() + 1; ++i) {
    site.box({bay * i, 0}, {0.5, deck.sizes().y(), 0.4}, height - 0.4);
    for (const double y : {-3.5, 3.5, deck.max().y()}) site.box({bay * i, y}, {0.5, 0.5, height});
    for (const double space : {0.19, 0.5, 0.81}) {
      for (const double y : {-5.9, 5.9}) {
        const double x = bay * (i + space);
        const bool is_in_the_way = y > 0 && (x < bay || x > deck.max().x() - bay);
        if (x < deck.max().x() && !is_in_the_way && site.random().uniform() < 0.3)
          site.car({x, y}, to_radians(90 + site.random().normal(3)));
      }
    }
  }
}

/// Houses of all sizes along one side of a street, with a tree or a car before some.
void line_with_houses(SiteBuilder& site, const Spot& from, const Spot& to, double side) {
  const Spot along = (to - from).normalized();
  const Spot out = side * Spot(along.y(), -along.x());
  const double heading = std::atan2(along.y(), along.x());
  const double end = (to - from).norm() + 9 * side;
  for (double at = -9 * side; at < end - 5;) {
    const double length = std::min(site.random().uniform(7, 18), end - at);
    const Spot front = from + (at + length / 2) * along;
    site.box(front + site.random().uniform(12, 16) * out, {length, 9, site.random().uniform(5, 14)}, 0,
             heading);
    const Spot kerb = front + site.random().uniform(-3, 3) * along + 4.5 * out;
    if (site.random().uniform() < 0.5) {
      site.tree(kerb);
    } else {
      site.car(kerb, heading);
    }
    at += length + site.random().uniform(2, 7);
  }
}

}  // namespace

void build_hotel(SiteBuilder& site, int stations) {
  build_storeys(site, stations, true);
}

void build_bare_shell(SiteBuilder& site, int stations) {
  build_storeys(site, stations, false);
}

void build_stair_tower(SiteBuilder& site, int stations) {
  const Stairwell stair{site.random().uniform(2.4, 3.2), site.random().uniform(2.8, 3.6)};
  const FloorArea lobby(Spot(0, -stair.width), Spot(site.random().uniform(2, 3.5), 0));
  SetUps set_ups(site, stations);
  for (int storey = 0; !set_ups.are_done(); ++storey) {
    site.go_to_floor(storey * stair.storey);
    set_ups.near(stair.landing(), {0.3, 0.5});
    stair.build(site, storey == 0, set_ups.are_done());
    site.slab(lobby, -kSlab);
    site.slab(lobby, stair.storey - kSlab);
    site.wall(lobby.corner(FloorArea::TopLeft), lobby.min(), stair.storey, {0.9});
    site.wall(lobby.corner(FloorArea::TopLeft), lobby.max(), stair.storey);
    site.wall(lobby.min(), lobby.corner(FloorArea::BottomRight), stair.storey);
    site.wall(lobby.corner(FloorArea::BottomRight), lobby.max(), stair.storey);
    site.go_to_floor((storey + 0.5) * stair.storey);
    set_ups.near(stair.half_landing(), {0.3, 0.5});
  }
}

void build_car_park(SiteBuilder& site, int stations) {
  const double bay = site.random().uniform(7.2, 8.1);
  const double storey_height = site.random().uniform(2.8, 3.1);
  const int bays = std::clamp(stations / 3, 4, 10);
  const FloorArea deck(Spot(0, -8.5), Spot(bay * bays, 8.5));
  const FloorArea all(deck.min(), deck.max() + Spot(0, 4));
  const double lane = deck.max().y() + 2;
  const double run = bay * (bays - 2);
  SetUps set_ups(site, stations);
  for (int storey = 0; !set_ups.are_done(); ++storey) {
    const double floor = storey * storey_height;
    site.go_to_floor(floor);
    if (storey > 0) set_ups.near({bay * (bays - 0.5), lane - 1}, {1, 0.7});
    for (int i = bays - 1; i >= 0; --i) set_ups.near({bay * (i + 0.5), 0}, {1.5, 1.5});
    set_ups.near({bay / 2, lane - 1}, {1, 0.7});
    build_deck(site, deck, bay, storey_height - kSlab);
    for (const double x : {0.0, bay + run})
      site.slab({Spot(x, deck.max().y()), Spot(x + bay, all.max().y())}, -kSlab);
    site.wall(all.min(), all.corner(FloorArea::BottomRight), storey_height);
    site.wall(all.corner(FloorArea::TopLeft), all.max(), storey_height);
    site.wall(all.min(), all.corner(FloorArea::TopLeft), storey_height);
    site.wall(all.corner(FloorArea::BottomRight), all.max(), storey_height);
    site.site().solids.push_back({.centre = {bay + run / 2, lane, floor + (storey_height - kSlab) / 2},
                                  .half_size = {std::hypot(run, storey_height) / 2, 2, kSlab / 2},
                                  .tip = -std::atan2(storey_height, run)});
    site.go_to_floor(floor + storey_height / 2);
    set_ups.near({bay + run / 2, lane}, {0.5, 0.7});
  }
}

void build_block(SiteBuilder& site, int stations) {
  constexpr double kStep = 10;
  const double half_way = kStep * std::max(stations, 16) / 2;
  const double length = half_way * site.random().uniform(0.5, 0.65);
  const std::array<Spot, 5> corners = {Spot(0, 0), Spot(length, 0), Spot(length, half_way - length),
                                       Spot(0, half_way - length), Spot(0, 0)};
  site.slab({Spot(-60, -60), corners[2] + Spot(60, 60)}, -kSlab);
  SetUps set_ups(site, stations);
  double at = 0;
  for (size_t side = 0; side < 4; ++side) {
    const Spot way = corners[side + 1] - corners[side];
    while (at < way.norm()) {
      set_ups.near(corners[side] + at * way.normalized(), {1.5, 1.5});
      at += 2 * half_way / stations;
    }
    at -= way.norm();
    for (const double hand : {-1, 1}) line_with_houses(site, corners[side], corners[side + 1], hand);
  }
}

}  // namespace backsight
