#pragma once

#include "engine/core/random.hpp"
#include "engine/simulate/scanner.hpp"
#include "engine/simulate/scene.hpp"
#include "engine/targets/target.hpp"

namespace backsight {

struct Site {
  std::vector<Solid> solids;
  /// `world_from_scanner`, in the order of scanning.
  std::vector<Pose> stations;
  /// For each station, what stands there only during its scan. It may be empty.
  std::vector<std::vector<Solid>> visitors{};
  std::shared_ptr<const Terrain> ground{};
  /// In metres, where the site takes a scanner of longer range.
  double least_reach = 0;
  /// As in `Scanner`, where the site's edges call for it.
  double least_mixed_share = 0;
  /// In the world, with their true centres.
  Targets targets{};

  Scene scene_at(size_t station) const;
  Scanner suited(Scanner scanner) const;
};

/// The parts that sites are made of. Heights are above the floor, at z = 0, or above the ground. Set stations
/// first: furniture keeps clear of them.
class SiteBuilder {
 public:
  using Place = Eigen::Vector2d;
  using Area = Eigen::AlignedBox2d;

  explicit SiteBuilder(uint64_t seed) : random_(seed) {}

  Random& random() { return random_; }
  Site& site() { return site_; }
  double ground_at(const Place& place) const {
    return floor_ + (site_.ground ? site_.ground->height_at(place) : 0);
  }
  /// What is built from now on stands on a floor at this height.
  void go_to_floor(double height) { floor_ = height; }
  Place somewhere_in(const Area& area);

  /// On a tripod, at any heading, level to a few hundredths of a degree.
  void station(const Place& place);

  /// `size` is the full size; `bottom` the height of the underside.
  void solid(Solid::Shape shape, const Place& place, const Eigen::Vector3d& size, double bottom = 0,
             double heading = 0);
  void box(const Place& place, const Eigen::Vector3d& size, double bottom = 0, double heading = 0);
  /// A cylinder, or with `shape` a bore, between two points of the world.
  void pipe(const Eigen::Vector3d& from, const Eigen::Vector3d& to, double radius,
            Solid::Shape shape = Solid::Shape::kCylinder);
  void slab(const Area& area, double bottom);
  /// `doors` are distances from `from` to the middles of openings, ascending.
  void wall(const Place& from, const Place& to, double height, const std::vector<double>& doors = {});
  /// Floor, ceiling and four walls; the doors are in the wall of least y.
  void shell(const Area& area, double height, const std::vector<double>& doors = {});

  /// Desks, chairs and plants in the room, cabinets along its walls.
  void furnish(const Area& room, int pieces);
  void car(const Place& place, double heading);
  void tree(const Place& place);
  void person(const Place& place);
  void chair(const Place& place, double heading);
  /// What `build` adds is there for the scan of one station only.
  void during(size_t station, const std::function<void()>& build);

  /// Claims a disc of floor, unless it is taken.
  bool claim(const Place& place, double radius);

  Site finish() { return std::move(site_); }

 private:
  void desk(const Place& place, double heading);
  void cabinet(const Area& room);

  Random random_;
  Site site_;
  double floor_ = 0;
  /// Discs of floor, by their centres in space.
  std::vector<std::pair<Eigen::Vector3d, double>> claimed_;
};

}  // namespace backsight
