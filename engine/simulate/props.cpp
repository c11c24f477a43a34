#include "engine/simulate/props.hpp"

namespace backsight {
namespace {

Eigen::Vector3d any_direction(Random& random, double lowest, double highest) {
  const double azimuth = random.uniform(0, 2 * std::numbers::pi);
  return Eigen::Vector3d(std::cos(azimuth), std::sin(azimuth), random.uniform(lowest, highest)).normalized();
}

/// With its own z along `axis`.
Solid solid_along(Solid::Shape shape, const Eigen::Vector3d& centre, const Eigen::Vector3d& half_size,
                  const Eigen::Vector3d& axis) {
  return {shape,     centre,
          half_size, std::atan2(axis.y(), axis.x()),
          0.85,      std::atan2(axis.head<2>().norm(), axis.z())};
}

Solid rod_between(const Eigen::Vector3d& from, const Eigen::Vector3d& to, double radius) {
  return solid_along(Solid::Shape::kCylinder, (from + to) / 2, {radius, radius, (to - from).norm() / 2},
                     to - from);
}

Solid ball_at(const Eigen::Vector3d& centre, double radius) {
  return {Solid::Shape::kEllipsoid, centre, Eigen::Vector3d::Constant(radius), 0, 0.85};
}

/// Whether nothing stands between an eye and a disc that faces it.
bool is_in_sight(const Scene& scene, const Eigen::Vector3d& eye, const Eigen::Vector3d& place,
                 const Eigen::Vector3d& normal, double radius) {
  const Eigen::Vector3d across = radius * normal.unitOrthogonal();
  return (place - eye).norm() > 1.2 && std::ranges::none_of(std::array{0, 1, 2, 3, 4, 5}, [&](int corner) {
           const Eigen::Vector3d way =
               place + Eigen::AngleAxisd(corner * std::numbers::pi / 3, normal) * across - eye;
           return scene.cast(eye, way.normalized(), way.norm()).has_value();
         });
}

struct Foothold {
  Eigen::Vector3d place;
  /// Towards where the ray came from.
  Eigen::Vector3d normal;
};

std::optional<Foothold> foothold_along(const Scene& scene, const Eigen::Vector3d& from,
                                       const Eigen::Vector3d& ray, double farthest) {
  const std::optional<Hit> hit = scene.cast(from, ray, farthest);
  if (!hit) return std::nullopt;
  return Foothold{from + hit->range * ray, hit->normal * (hit->normal.dot(ray) < 0 ? 1 : -1)};
}

bool try_target(Target::Kind kind, const Scene& scene, const std::array<Eigen::Vector3d, 2>& eyes,
                Random& random, Site& site) {
  constexpr double kRadius = 0.0725;
  const bool is_sphere = kind == Target::Kind::kSphere;
  const Eigen::Vector3d between = eyes[0] + random.uniform(0.15, 0.85) * (eyes[1] - eyes[0]);
  const std::optional<Foothold> foot = foothold_along(
      scene, between, is_sphere ? any_direction(random, -1.5, -0.3) : any_direction(random, -0.2, 0.4), 9);
  if (!foot || (is_sphere && foot->normal.z() < 0.8)) return false;
  const Eigen::Vector3d centre = foot->place + (is_sphere ? Eigen::Vector3d(0, 0, random.uniform(0.4, 1.7))
                                                          : Eigen::Vector3d(0.04 * foot->normal));
  for (const Eigen::Vector3d& eye : eyes) {
    const Eigen::Vector3d back = (eye - centre).normalized();
    if (!is_in_sight(scene, eye, centre, is_sphere ? back : foot->normal, 0.17) ||
        (!is_sphere && back.dot(foot->normal) < 0.6))
      return false;
  }
  const auto is_near = [&](const Eigen::Vector3d& other) { return (other - centre).head<2>().norm() < 0.8; };
  if (std::ranges::any_of(site.targets, is_near, &Target::centre) ||
      std::ranges::any_of(site.stations, [&](const Pose& each) { return is_near(each.translation()); }))
    return false;
  site.targets.push_back({kind, centre, 0, is_sphere ? 2 * kRadius : 0});
  if (is_sphere) {
    site.solids.insert(site.solids.end(),
                       {ball_at(centre, kRadius), rod_between(foot->place, centre, 0.008)});
  } else {
    site.solids.push_back(
        solid_along(Solid::Shape::kBox, centre - 0.002 * foot->normal, {0.1, 0.1, 0.002}, foot->normal));
    site.solids.back().tile = 0.2;
  }
  return true;
}

}  // namespace

void set_out_targets(const std::vector<Target::Kind>& kinds, uint64_t seed, Site& site) {
  constexpr size_t kPerStep = 4;
  Random random(seed);
  const Scene scene(site.solids, site.ground);
  for (size_t i = 0; i == 0 || i + 1 < site.stations.size(); ++i) {
    const std::array<Eigen::Vector3d, 2> eyes = {
        site.stations[i].translation(),
        site.stations[std::min(i + 1, site.stations.size() - 1)].translation()};
    for (size_t placed = 0, tries = 0; placed < kPerStep && tries < 2000; ++tries)
      placed += try_target(kinds[(placed + tries / 400) % kinds.size()], scene, eyes, random, site) ? 1 : 0;
  }
}

void add_decoys(uint64_t seed, Site& site) {
  Random random(seed + 1);
  const Scene scene(site.solids, site.ground);
  const Eigen::Vector3d up = Eigen::Vector3d::UnitZ();
  for (const Pose& station : site.stations) {
    for (int i = 0, tries = 0; i < 9 && tries < 300; ++tries) {
      const std::optional<Foothold> foot =
          foothold_along(scene, station.translation(),
                         i == 0 ? any_direction(random, -1.5, -0.8) : any_direction(random, -0.2, 0.3), 10);
      if (!foot) continue;
      const Eigen::Vector3d clear = foot->place + 0.6 * foot->normal;
      const auto is_near = [&](const Eigen::Vector3d& other) { return (other - clear).norm() < 1.5; };
      if (i > 0 &&
          std::ranges::any_of(site.stations, [&](const Pose& each) { return is_near(each.translation()); }))
        continue;
      if (i < 2) {
        site.solids.push_back(solid_along(Solid::Shape::kBox, foot->place, {1, 1, 0.01}, foot->normal));
        site.solids.back().tile = random.uniform(0.1, 0.5);
      } else if (i < 4) {
        site.solids.insert(site.solids.end(),
                           {ball_at(clear, i == 2 ? random.uniform(0.125, 0.2) : random.uniform(0.08, 0.09)),
                            rod_between(clear, clear + up, 0.01)});
      } else if (i < 7) {
        const double radius = std::array{0.05, 0.0725, 0.1}.at(i - 4);
        site.solids.insert(
            site.solids.end(),
            {ball_at(clear, radius),
             rod_between(clear, clear + 1.5 * (any_direction(random, -1, 1) - foot->normal / 2).normalized(),
                         radius)});
      } else {
        const Eigen::Vector3d head = random.uniform(0.9, 1.05) * Eigen::Vector3d(0.078, 0.097, 0.115);
        site.solids.insert(site.solids.end(),
                           {{Solid::Shape::kEllipsoid, clear, head, random.uniform(0, 3)},
                            rod_between(clear, clear - 0.25 * up, 0.05),
                            {Solid::Shape::kEllipsoid, clear - 0.4 * up, {0.25, 0.14, 0.22}}});
      }
      ++i;
    }
  }
}

void add_people(int count, uint64_t seed, Site& site) {
  const Scene scene(site.solids, site.ground);
  SiteBuilder builder(seed + 2);
  site.visitors.resize(site.stations.size());
  for (size_t i = 0; i < site.stations.size(); ++i) {
    const Eigen::Vector3d eye = site.stations[i].translation();
    for (int placed = 0, tries = 0; placed < count && tries < 200; ++tries) {
      const std::optional<Foothold> foot =
          foothold_along(scene, eye, any_direction(builder.random(), -1.2, -0.2), 9);
      if (!foot || foot->normal.z() < 0.9 || eye.z() - foot->place.z() < 1.1 ||
          !is_in_sight(scene, eye, foot->place + Eigen::Vector3d(0, 0, 0.5), Eigen::Vector3d::UnitZ(), 0.45))
        continue;
      builder.go_to_floor(foot->place.z());
      builder.person(foot->place.head<2>());
      std::ranges::copy(std::exchange(builder.site().solids, {}), std::back_inserter(site.visitors[i]));
      ++placed;
    }
  }
}

}  // namespace backsight
