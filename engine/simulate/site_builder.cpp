#include "engine/simulate/site_builder.hpp"

namespace backsight {
namespace {

constexpr double kWallThickness = 0.2;
constexpr double kHalfTurn = std::numbers::pi;

}  // namespace

Scene Site::scene_at(size_t station) const {
  std::vector<Solid> all = solids;
  if (station < visitors.size()) all.insert(all.end(), visitors[station].begin(), visitors[station].end());
  return Scene(std::move(all), ground);
}

Scanner Site::suited(Scanner scanner) const {
  scanner.farthest = std::max(scanner.farthest, least_reach);
  scanner.mixed_share = std::max(scanner.mixed_share, least_mixed_share);
  return scanner;
}

SiteBuilder::Place SiteBuilder::somewhere_in(const Area& area) {
  const double x = random_.uniform(area.min().x(), area.max().x());
  return {x, random_.uniform(area.min().y(), area.max().y())};
}

void SiteBuilder::station(const Place& place) {
  claimed_.emplace_back(Eigen::Vector3d(place.x(), place.y(), floor_), 0.6);
  Vector6d tilt = Vector6d::Zero();
  for (int axis = 0; axis < 2; ++axis) tilt[axis] = to_radians(random_.normal(0.03));
  Pose pose =
      turn_about_z(random_.uniform(-kHalfTurn, kHalfTurn)) * motion_about(Eigen::Vector3d::Zero(), tilt);
  pose.translation() << place, ground_at(place) + random_.uniform(1.3, 1.7);
  site_.stations.push_back(pose);
}

void SiteBuilder::solid(Solid::Shape shape, const Place& place, const Eigen::Vector3d& size, double bottom,
                        double heading) {
  site_.solids.push_back({shape,
                          {place.x(), place.y(), ground_at(place) + bottom + size.z() / 2},
                          size / 2,
                          heading,
                          random_.uniform(0.3, 0.9)});
}

void SiteBuilder::box(const Place& place, const Eigen::Vector3d& size, double bottom, double heading) {
  solid(Solid::Shape::kBox, place, size, bottom, heading);
}

void SiteBuilder::slab(const Area& area, double bottom) {
  box(area.center(), {area.sizes().x() + kWallThickness, area.sizes().y() + kWallThickness, kWallThickness},
      bottom);
}

void SiteBuilder::wall(const Place& from, const Place& to, double height, const std::vector<double>& doors) {
  constexpr double kHalfDoor = 0.6;
  constexpr double kDoorHeight = 2.1;
  const Place along = (to - from).normalized();
  const auto piece = [&](double begin, double end, double bottom) {
    box(from + along * (begin + end) / 2, {end - begin, kWallThickness, height - bottom}, bottom,
        std::atan2(along.y(), along.x()));
  };
  double begin = 0;
  for (const double door : doors) {
    piece(begin, door - kHalfDoor, 0);
    piece(door - kHalfDoor, door + kHalfDoor, kDoorHeight);
    begin = door + kHalfDoor;
  }
  piece(begin, (to - from).norm(), 0);
}

void SiteBuilder::shell(const Area& area, double height, const std::vector<double>& doors) {
  slab(area, -kWallThickness);
  slab(area, height);
  wall(area.min(), area.corner(Area::BottomRight), height, doors);
  wall(area.corner(Area::BottomRight), area.max(), height);
  wall(area.corner(Area::TopLeft), area.max(), height);
  wall(area.min(), area.corner(Area::TopLeft), height);
}

bool SiteBuilder::claim(const Place& place, double radius) {
  const Eigen::Vector3d centre(place.x(), place.y(), floor_);
  for (const auto& [other, other_radius] : claimed_) {
    if (std::abs(other.z() - floor_) < 2 && (other - centre).head<2>().norm() < radius + other_radius)
      return false;
  }
  claimed_.emplace_back(centre, radius);
  return true;
}

void SiteBuilder::desk(const Place& place, double heading) {
  const Eigen::Rotation2Dd turn(heading);
  const double length = random_.uniform(1.2, 1.8);
  box(place, {length, 0.8, 0.04}, 0.72, heading);
  for (const double side : {-1, 1})
    box(place + turn * Place(side * (length / 2 - 0.03), 0), {0.04, 0.7, 0.72}, 0, heading);
  box(place + turn * Place(0, 0.2), {0.55, 0.05, 0.35}, 0.86, heading + random_.uniform(-0.4, 0.4));

  const Place seat = place + turn * Place(random_.uniform(-0.3, 0.3), -0.65);
  chair(seat, heading + random_.uniform(-0.8, 0.8));
}

void SiteBuilder::chair(const Place& place, double heading) {
  solid(Solid::Shape::kCylinder, place, {0.07, 0.07, 0.42});
  box(place, {0.46, 0.46, 0.07}, 0.42, heading);
  box(place + Eigen::Rotation2Dd(heading) * Place(0, -0.22), {0.44, 0.06, 0.5}, 0.52, heading);
}

void SiteBuilder::cabinet(const Area& room) {
  const auto across = static_cast<int>(random_.below(2));
  const double depth = random_.uniform(0.35, 0.6);
  const double width = random_.uniform(0.7, 1.6);
  const double gap = (kWallThickness + depth) / 2;
  Place place = somewhere_in({room.min() + Place::Ones(), room.max() - Place::Ones()});
  place[across] = random_.below(2) == 0 ? room.min()[across] + gap : room.max()[across] - gap;
  if (claim(place, width / 2))
    box(place, {width, depth, random_.uniform(0.9, 2.1)}, 0, across == 0 ? kHalfTurn / 2 : 0);
}

void SiteBuilder::furnish(const Area& room, int pieces) {
  const Place margin = (room.sizes() / 2).cwiseMin(1.3);
  for (int piece = 0; piece < pieces; ++piece) {
    const Place place = somewhere_in({room.min() + margin, room.max() - margin});
    const double kind = random_.uniform();
    if (kind < 0.4 || room.sizes().minCoeff() < 3.5) {
      cabinet(room);
    } else if (kind < 0.85) {
      if (claim(place, 1)) desk(place, random_.uniform(-kHalfTurn, kHalfTurn));
    } else if (claim(place, 0.4)) {
      solid(Solid::Shape::kCylinder, place, {0.4, 0.4, 0.45});
      solid(Solid::Shape::kEllipsoid, place, {0.8, 0.8, random_.uniform(0.8, 1.4)}, 0.4);
    }
  }
}

void SiteBuilder::car(const Place& place, double heading) {
  const double length = random_.uniform(3.8, 4.8);
  box(place, {length, 1.8, 0.65}, 0.25, heading);
  solid(Solid::Shape::kEllipsoid, place, {0.7 * length, 1.7, random_.uniform(1.1, 1.5)}, 0.3, heading);
}

void SiteBuilder::tree(const Place& place) {
  const double height = random_.uniform(2.5, 5);
  solid(Solid::Shape::kCylinder, place, {0.4, 0.4, height + 1});
  for (int bough = 0; bough < 6; ++bough) {
    const Place centre = somewhere_in({place - Place::Constant(1.3), place + Place::Constant(1.3)});
    const double size = random_.uniform(1.2, 3);
    solid(Solid::Shape::kEllipsoid, centre, Eigen::Vector3d::Constant(size),
          height + random_.uniform(-0.3, 2));
  }
}

void SiteBuilder::pipe(const Eigen::Vector3d& from, const Eigen::Vector3d& to, double radius,
                       Solid::Shape shape) {
  const Eigen::Vector3d along = to - from;
  site_.solids.push_back({shape,
                          (from + to) / 2,
                          {radius, radius, along.norm() / 2},
                          std::atan2(along.y(), along.x()),
                          random_.uniform(0.3, 0.9),
                          std::atan2(along.head<2>().norm(), along.z())});
}

void SiteBuilder::person(const Place& place) {
  const double heading = random_.uniform(0, kHalfTurn);
  solid(Solid::Shape::kCylinder, place, {0.35, 0.22, 0.9}, 0, heading);
  solid(Solid::Shape::kEllipsoid, place, {0.52, 0.3, 0.9}, 0.65, heading);
  solid(Solid::Shape::kEllipsoid, place, {0.18, 0.2, 0.25}, 1.5, heading);
}

void SiteBuilder::during(size_t station, const std::function<void()>& build) {
  std::vector<Solid> lasting = std::exchange(site_.solids, {});
  const auto claimed = claimed_;
  build();
  site_.visitors.resize(site_.stations.size());
  std::ranges::copy(std::exchange(site_.solids, std::move(lasting)),
                    std::back_inserter(site_.visitors.at(station)));
  claimed_ = claimed;
}

}  // namespace backsight
