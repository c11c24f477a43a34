#include "engine/simulate/field_sites.hpp"

namespace backsight {
namespace {

using Plot2d = SiteBuilder::Area;
using Point2d = SiteBuilder::Place;
using Shape = Solid::Shape;

constexpr double kFieldMixedShare = 0.3;

/// Along x from zero, each step between `least` and `most`. Returns the last x.
double traverse(SiteBuilder& site, int stations, double least, double most, double aside) {
  site.site().least_mixed_share = kFieldMixedShare;
  double x = 0;
  for (int i = 0; i < stations; ++i) {
    if (i > 0) x += site.random().uniform(least, most);
    site.station({x, site.random().uniform(-aside, aside)});
  }
  return x;
}

Eigen::Vector3d scattered(Random& random, double deviation) {
  return {random.normal(deviation), random.normal(deviation), random.normal(deviation)};
}

/// A haze of small leaves, with large ones that are smooth enough to pass for surfaces. The wind moves those.
void leafy_crown(SiteBuilder& site, const Eigen::Vector3d& centre, double radius, int leaves) {
  Random& random = site.random();
  site.site().solids.push_back({Shape::kFoliage, centre, {radius, radius, 0.8 * radius}, 0, 0.4});
  std::vector<Solid> still;
  for (int leaf = 0; leaf < leaves; ++leaf) {
    const Eigen::Vector3d place = centre + radius * scattered(random, 1).normalized();
    still.push_back({Shape::kEllipsoid,
                     place,
                     {random.uniform(0.15, 0.35), random.uniform(0.1, 0.2), 0.01},
                     random.uniform(0, 7),
                     0.5,
                     random.normal(0.6)});
  }
  for (size_t station = 0; station < site.site().stations.size(); ++station) {
    const Eigen::Vector3d gust =
        Eigen::Vector3d(std::cos(2.4 * station), std::sin(2.4 * station), 0) * random.uniform(0.01, 0.02);
    site.during(station, [&] {
      for (Solid leaf : still) {
        leaf.centre += gust + scattered(random, 0.01);
        site.site().solids.push_back(leaf);
      }
    });
  }
}

void forest_tree(SiteBuilder& site, const Point2d& place) {
  Random& random = site.random();
  const double radius = random.uniform(0.08, 0.3);
  const double height = random.uniform(6, 14);
  Eigen::Vector3d foot(place.x(), place.y(), site.ground_at(place) - 0.5);
  for (const double share : {1.0, 0.85, 0.7}) {
    const Eigen::Vector3d top = foot + Eigen::Vector3d(0, 0, height / 3) + scattered(random, 0.1);
    site.pipe(foot, top, share * radius);
    foot = top;
  }
  leafy_crown(site, foot, random.uniform(1.8, 3), 12);
}

void house(SiteBuilder& site, double from, double to, double side) {
  Random& random = site.random();
  const double front = side * random.uniform(9, 10.5);
  const double height = random.uniform(7, 16);
  site.box({(from + to) / 2, front + side * 5}, {to - from, 10, height});
  const double bay = random.uniform(2.2, 3.5);
  for (int column = 1; column * bay < to - from - 1; ++column) {
    for (int storey = 0; 3 * storey + 3 < height; ++storey)
      site.box({from + column * bay, front}, {1.3, 0.3, 0.12}, 0.9 + 3 * storey);
  }
  site.box({random.uniform(from + 1, to - 1), front}, {1.6, 1, 2.6});
}

}  // namespace

void build_forest(SiteBuilder& site, int stations) {
  const Plot2d area(Point2d(-45, -45), Point2d(12.0 * stations + 35, 45));
  site.site().ground = std::make_shared<Terrain>(area, 4, site.random().next());
  traverse(site, stations, 7, 12, 4);
  for (int i = 0; i < area.volume() / 25; ++i) {
    const Point2d place = site.somewhere_in(area);
    if (!site.claim(place, 1.2)) continue;
    if (i % 4 != 0) forest_tree(site, place);
    if (i % 4 == 0)
      leafy_crown(site, {place.x(), place.y(), site.ground_at(place) + 0.6}, site.random().uniform(0.5, 1.1),
                  8);
  }
}

void build_rough_ground(SiteBuilder& site, int stations) {
  const Plot2d area(Point2d(-110, -120), Point2d(80.0 * stations + 30, 120));
  site.site().ground = std::make_shared<Terrain>(area, 14, site.random().next());
  site.site().least_reach = 200;
  // A surveyor sets up where the view is best.
  double x = 0;
  for (int i = 0; i < stations; ++i, x += site.random().uniform(55, 80)) {
    Point2d best(x, 0);
    for (int tries = 0; tries < 30; ++tries) {
      const Point2d place = site.somewhere_in({Point2d(x - 8, -25), Point2d(x + 8, 25)});
      if (site.ground_at(place) > site.ground_at(best)) best = place;
    }
    site.station(best);
  }
  site.site().least_mixed_share = kFieldMixedShare;
  for (int i = 0; i < area.volume() / 150; ++i) {
    const Point2d place = site.somewhere_in(area);
    const Eigen::Vector3d size = scattered(site.random(), 0.4).array().exp() * site.random().uniform(0.4, 2);
    if (site.claim(place, size.maxCoeff()))
      site.solid(Shape::kEllipsoid, place, size, -0.4 * size.z(), site.random().uniform(0, 3));
  }
}

void build_street(SiteBuilder& site, int stations) {
  Random& random = site.random();
  const double end = traverse(site, stations, 15, 25, 1.5) + 70;
  site.slab({Point2d(-70, -20), Point2d(end, 20)}, -0.2);
  for (const double side : {-1, 1}) {
    site.box({end / 2 - 35, 9 * side}, {end + 70, 5, 0.12});
    for (double x = -70; x < end;) {
      const double next = x + random.uniform(8, 20);
      house(site, x, next, side);
      const Point2d kerb(random.uniform(x, next), 7 * side);
      site.solid(Shape::kCylinder, kerb, {0.18, 0.18, 5});
      if (random.uniform() < 0.4) leafy_crown(site, {kerb.x(), kerb.y(), 6}, 2, 20);
      x = next + (random.uniform() < 0.2 ? 5 : 0);
    }
  }
  for (int station = 0; station < stations; ++station) {
    site.during(station, [&] {
      for (int i = 0; i < (end + 70) / 2; ++i) {
        const Point2d lane(random.uniform(-70, end),
                           std::array{-5.4, 5.4, -5.4, 5.4, -2.2, 2.2}.at(random.below(6)));
        if (i % 2 == 0) site.person({lane.x(), std::copysign(random.uniform(7, 8.6), lane.y())});
        if (i % 2 == 0 || !site.claim(lane, 2.5)) continue;
        if (i % 9 == 0) site.box(lane, {5.5, 2, 2.2}, 0.3, random.normal(0.02));
        if (i % 9 != 0) site.car(lane, random.normal(0.03));
      }
    });
  }
}

void build_pipework(SiteBuilder& site, int stations) {
  Random& random = site.random();
  const Plot2d plant(Point2d(-15, -14), Point2d(traverse(site, stations, 5, 9, 1) + 15, 14));
  site.slab({plant.min() - Point2d(10, 10), plant.max() + Point2d(10, 10)}, -0.2);
  for (int i = 0; i < plant.volume() / 8; ++i) {
    const Point2d foot = site.somewhere_in(plant);
    const double radius = i % 12 == 0 ? random.uniform(0.8, 1.6) : random.uniform(0.04, 0.25);
    if (!site.claim(foot, radius + 0.3)) continue;
    // It rises, and goes on overhead through two bends.
    Eigen::Vector3d corner(foot.x(), foot.y(), random.uniform(2.6, 7));
    site.pipe({foot.x(), foot.y(), 0}, corner, radius);
    for (int leg = 0; leg < 2 && radius < 0.5; ++leg) {
      site.solid(Shape::kEllipsoid, corner.head<2>(), Eigen::Vector3d::Constant(2.4 * radius),
                 corner.z() - 1.2 * radius);
      const Eigen::Vector3d next = corner + random.uniform(-9, 9) * Eigen::Vector3d::Unit((i + leg) % 2);
      site.pipe(std::exchange(corner, next), next, radius);
    }
  }
}

void build_lined_tunnel(SiteBuilder& site, int stations) {
  constexpr double kRadius = 3;
  constexpr double kAxisHeight = 1.6;
  constexpr double kRing = 1.5;
  Random& random = site.random();
  const double end = traverse(site, stations, 10, 16, 0.6) + 100;
  site.slab({Point2d(-100, -kRadius), Point2d(end, kRadius)}, -0.2);
  // Rings of one length, each set a few millimetres off its neighbours, with a groove between them.
  for (int ring = 0; ring * kRing < end + 100; ++ring) {
    const Eigen::Vector3d start =
        Eigen::Vector3d(ring * kRing - 100, random.normal(0.004), kAxisHeight + random.normal(0.004));
    site.pipe(start, start + (kRing - 0.03) * Eigen::Vector3d::UnitX(), kRadius, Shape::kBore);
    if (ring % 4 == 0) site.box({start.x() + 0.7, 0}, {1.2, 0.2, 0.12}, kAxisHeight + kRadius - 0.15);
    if (random.uniform() < 0.15)
      site.box({start.x() + 0.7, random.below(2) == 0 ? 2.7 : -2.7},
               {random.uniform(0.4, 1.2), 0.5, random.uniform(0.6, 1.4)}, 0.6);
  }
  site.pipe({-100, 0, kAxisHeight}, {end, 0, kAxisHeight}, kRadius + 0.04, Shape::kBore);
  site.pipe({-100, 2.6, 2.6}, {end, 2.6, 2.6}, 0.1);
}

}  // namespace backsight
