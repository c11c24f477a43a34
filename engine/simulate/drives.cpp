#include "engine/simulate/drives.hpp"

#include "engine/simulate/site_builder.hpp"

namespace backsight {
namespace {

using Course = std::function<SiteBuilder::Place(double metres)>;

struct Gait {
  double metres_per_second;
  double height;
  double sway_degrees;

  /// From rest, and never steady, so that constant velocity is only a guess.
  double travelled(double seconds) const {
    return metres_per_second *
           (seconds - 2 * (1 - std::exp(-seconds / 2)) + 0.25 * (1 - std::cos(0.8 * seconds)));
  }
};

std::function<Pose(double)> carried_along(const Course& course, const Gait& gait) {
  return [course, gait](double seconds) {
    const double metres = gait.travelled(seconds);
    const Eigen::Vector2d place = course(metres);
    const Eigen::Vector2d ahead = course(metres + 0.01) - place;
    Vector6d sway = Vector6d::Zero();
    sway.head<3>() =
        to_radians(gait.sway_degrees) *
        Eigen::Vector3d(std::sin(2.9 * seconds), std::sin(3.7 * seconds), 2 * std::sin(1.7 * seconds));
    return translation_by({place.x(), place.y(), gait.height + 0.02 * std::sin(5 * seconds)}) *
           turn_about_z(std::atan2(ahead.y(), ahead.x())) * motion_about(Eigen::Vector3d::Zero(), sway);
  };
}

/// An ellipse round the middle of a floor, kept clear of furniture.
Course round_of(const SiteBuilder::Area& floor, SiteBuilder& site) {
  const Eigen::Array2d radii = 0.28 * floor.sizes();
  const Course course = [centre = floor.center().eval(), radii](double metres) -> SiteBuilder::Place {
    const double angle = metres / radii.mean();
    return centre.array() + radii * Eigen::Array2d(std::cos(angle), std::sin(angle));
  };
  for (int step = 0; step < 200; ++step) site.claim(course(radii.mean() * to_radians(1.8 * step)), 0.4);
  return course;
}

Drive lab_drive(SiteBuilder& site) {
  const SiteBuilder::Area room(SiteBuilder::Place::Zero(),
                               site.somewhere_in({SiteBuilder::Place(12, 8), SiteBuilder::Place(16, 10)}));
  const Course course = round_of(room, site);
  site.shell(room, 3.2, {2.5});
  site.furnish(room, 60);
  return {site.finish().solids, carried_along(course, {0.9, 1.6, 2})};
}

Drive hall_drive(SiteBuilder& site) {
  const SiteBuilder::Area hall(SiteBuilder::Place::Zero(),
                               site.somewhere_in({SiteBuilder::Place(50, 26), SiteBuilder::Place(60, 34)}));
  const Course course = round_of(hall, site);
  site.shell(hall, 8, {10, 30});
  for (int i = 0; i < 27; ++i) {
    const SiteBuilder::Place place =
        hall.sizes().array() * Eigen::Array2i(1 + i % 9, 1 + i / 9).cast<double>() / Eigen::Array2d(10, 4);
    if (site.claim(place, 0.8)) site.box(place, {0.6, 0.6, 8});
  }
  for (int i = 0; i < 50; ++i) {
    const SiteBuilder::Place place = site.somewhere_in(hall);
    const double side = site.random().uniform(1, 2.4);
    const double heading = site.random().uniform(0, 3);
    if (site.claim(place, side)) site.box(place, {side, 1.2, 1.5 * side}, 0, heading);
  }
  return {site.finish().solids, carried_along(course, {1.8, 1.4, 1.5})};
}

Drive road_drive(SiteBuilder& site, double seconds) {
  const Gait gait{10, 1.8, 0.3};
  const Course course = [](double metres) { return SiteBuilder::Place(metres, 14 * std::sin(metres / 45)); };
  const double end = gait.travelled(seconds) + 120;
  site.slab({SiteBuilder::Place(-150, -150), SiteBuilder::Place(end, 150)}, -0.2);
  Random& random = site.random();
  for (const double side : {-1, 1}) {
    for (double metres = -100; metres < end;) {
      const Eigen::Vector2d ahead = course(metres + 1) - course(metres);
      const double heading = std::atan2(ahead.y(), ahead.x());
      const auto beside = [&](double along, double away) -> SiteBuilder::Place {
        return course(metres + along) + SiteBuilder::Place(0, side * away);
      };
      const double length = random.uniform(8, 20);
      const double height = random.uniform(4, 14);
      site.box(beside(0, random.uniform(16, 24)), {length, 10, height}, 0, heading);
      if (random.uniform() < 0.6) site.car(beside(-4, 4.5), heading);
      if (random.uniform() < 0.6) site.tree(beside(5, 8.5));
      site.solid(Solid::Shape::kCylinder, beside(1, 6.5), {0.25, 0.25, 6});
      metres += length + random.uniform(4, 12);
    }
  }
  return {site.finish().solids, carried_along(course, gait), 45, 100};
}

Drive tunnel_drive(SiteBuilder& site, double seconds) {
  const Gait gait{3, 1.6, 0.7};
  const double width = site.random().uniform(5, 7);
  site.shell({SiteBuilder::Place(-200, 0), SiteBuilder::Place(gait.travelled(seconds) + 200, width)}, 4.5);
  const Course course = [width](double metres) {
    return SiteBuilder::Place(metres, width / 2 + 0.6 * std::sin(metres / 9));
  };
  return {site.finish().solids, carried_along(course, gait)};
}

}  // namespace

const std::vector<std::string>& drive_kinds() {
  static const std::vector<std::string> kKinds = {"lab", "hall", "road", "tunnel"};
  return kKinds;
}

Drive make_drive(const std::string& kind, uint64_t seed, double seconds) {
  SiteBuilder site(seed);
  if (kind == "lab") return lab_drive(site);
  if (kind == "hall") return hall_drive(site);
  return kind == "road" ? road_drive(site, seconds) : tunnel_drive(site, seconds);
}

}  // namespace backsight
