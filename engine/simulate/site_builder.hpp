#pragma once

#include "engine/core/random.hpp"
#include "engine/simulate/scene.hpp"

namespace backsight {

struct Site {
  std::vector<Solid> solids;
  /// `world_from_scanner`, in the order of scanning.
  std::vector<Pose> stations;
};

/// The parts that sites are made of. The floor is at z = 0. Set stations first: furniture keeps clear of
/// them.
class SiteBuilder {
 public:
  using Place = Eigen::Vector2d;
  using Area = Eigen::AlignedBox2d;

  explicit SiteBuilder(uint64_t seed) : random_(seed) {}

  Random& random() { return random_; }
  Place somewhere_in(const Area& area);

  /// On a tripod, at any heading, level to a few hundredths of a degree.
  void station(const Place& place);

  /// `size` is the full size; `bottom` the height of the underside.
  void solid(Solid::Shape shape, const Place& place, const Eigen::Vector3d& size, double bottom = 0,
             double heading = 0);
  void box(const Place& place, const Eigen::Vector3d& size, double bottom = 0, double heading = 0);
  void slab(const Area& area, double bottom);
  /// `doors` are distances from `from` to the middles of openings, ascending.
  void wall(const Place& from, const Place& to, double height, const std::vector<double>& doors = {});
  /// Floor, ceiling and four walls; the doors are in the wall of least y.
  void shell(const Area& area, double height, const std::vector<double>& doors = {});

  /// Desks, chairs and plants in the room, cabinets along its walls.
  void furnish(const Area& room, int pieces);
  void car(const Place& place, double heading);
  void tree(const Place& place);

  /// Claims a disc of floor, unless it is taken.
  bool claim(const Place& place, double radius);

  Site finish() { return std::move(site_); }

 private:
  void desk(const Place& place, double heading);
  void cabinet(const Area& room);

  Random random_;
  Site site_;
  std::vector<std::pair<Place, double>> claimed_;
};

}  // namespace backsight
