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

/// Houses, cars, trees and lamps on both sides. `left_at` gives the way from the course to its left side.
void line_with_houses(const Course& course, const Course& left_at, double begin, double end,
                      SiteBuilder& site) {
  Random& random = site.random();
  for (const double side : {-1, 1}) {
    for (double metres = begin; metres < end;) {
      const Eigen::Vector2d ahead = course(metres + 1) - course(metres);
      const double heading = std::atan2(ahead.y(), ahead.x());
      const auto beside = [&](double along, double away) -> SiteBuilder::Place {
        return course(metres + along) + side * away * left_at(metres + along);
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
}

constexpr Gait kDriving{10, 1.8, 0.3};

Drive road_drive(SiteBuilder& site, double seconds) {
  const Course course = [](double metres) { return SiteBuilder::Place(metres, 14 * std::sin(metres / 45)); };
  const double end = kDriving.travelled(seconds) + 120;
  site.slab({SiteBuilder::Place(-150, -150), SiteBuilder::Place(end, 150)}, -0.2);
  line_with_houses(course, [](double /*metres*/) { return SiteBuilder::Place(0, 1); }, -100, end, site);
  return {site.finish().solids, carried_along(course, kDriving), 45, 100};
}

/// A ring road that the drive goes round once and a twentieth.
Drive circuit_drive(SiteBuilder& site, double seconds) {
  const double lap = std::max(250.0, kDriving.travelled(seconds) / 1.05);
  const double radius = lap / (2 * std::numbers::pi);
  const Course inwards = [radius](double metres) {
    return SiteBuilder::Place(-std::cos(metres / radius), -std::sin(metres / radius));
  };
  const Course course = [=](double metres) -> SiteBuilder::Place { return -radius * inwards(metres); };
  site.slab({SiteBuilder::Place::Constant(-radius - 150), SiteBuilder::Place::Constant(radius + 150)}, -0.2);
  line_with_houses(course, inwards, 0, lap - 10, site);
  return {site.finish().solids, carried_along(course, kDriving), 45, 100};
}

/// Storeys that are alike to the last box. Each lap round the core ends by rising through an opening, so no
/// place is visited twice.
Drive storeys_drive(SiteBuilder& site, double seconds) {
  using Place = SiteBuilder::Place;
  constexpr double kStorey = 3;
  constexpr double kMetresPerRadian = 9;
  const Gait gait{2.5, 1.4, 1};
  const Course course = [](double metres) {
    return Place(-11 * std::cos(metres / kMetresPerRadian), -7 * std::sin(metres / kMetresPerRadian));
  };
  const auto laps_after = [=](double time) {
    return gait.travelled(time) / (2 * std::numbers::pi * kMetresPerRadian);
  };
  for (int step = 0; step < 120; ++step) site.claim(course(0.5 * step), 0.5);
  std::vector<std::pair<Place, double>> boxes;
  for (int i = 0; i < 90; ++i) {
    const Place place = site.somewhere_in({Place(-14, -9), Place(7, 9)});
    if (site.claim(place, 0.8)) boxes.emplace_back(place, site.random().uniform(0.8, 2.2));
  }
  site.slab({Place(-15, -10), Place(15, 10)}, -0.2);
  for (int storey = 0; storey < laps_after(seconds) + 2; ++storey) {
    site.go_to_floor(kStorey * storey);
    for (const double side : {-1, 1}) {
      site.wall({-15, 10 * side}, {15, 10 * side}, kStorey);
      site.wall({15 * side, -10}, {15 * side, 10}, kStorey);
      site.slab({Place(7, 7.5 * side - 2.5), Place(15, 7.5 * side + 2.5)}, kStorey - 0.2);
    }
    site.slab({Place(-15, -10), Place(7, 10)}, kStorey - 0.2);
    site.box({0, 0}, {12, 5, kStorey});
    for (const auto& [place, height] : boxes) site.box(place, {1, 0.6, height}, 0, height);
  }
  return {site.finish().solids, [=, level = carried_along(course, gait)](double time) -> Pose {
            const double laps = laps_after(time);
            const double rise = std::clamp((laps - std::floor(laps) - 0.38) / 0.24, 0.0, 1.0);
            return translation_by({0, 0, kStorey * (std::floor(laps) + rise * rise * (3 - 2 * rise))}) *
                   level(time);
          }};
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
  static const std::vector<std::string> kKinds = {"lab", "hall", "road", "tunnel", "circuit", "storeys"};
  return kKinds;
}

Drive make_drive(const std::string& kind, uint64_t seed, double seconds) {
  SiteBuilder site(seed);
  if (kind == "lab") return lab_drive(site);
  if (kind == "hall") return hall_drive(site);
  if (kind == "circuit") return circuit_drive(site, seconds);
  if (kind == "storeys") return storeys_drive(site, seconds);
  return kind == "road" ? road_drive(site, seconds) : tunnel_drive(site, seconds);
}

}  // namespace backsight
