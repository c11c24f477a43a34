#pragma once

#include <memory>
#include <optional>

#include "engine/geometry/pose.hpp"
#include "engine/simulate/terrain.hpp"

namespace backsight {

/// A shape that is tipped about y, then turned about z. Lengths are in metres.
struct Solid {
  enum class Shape : uint8_t {
    kBox,
    kCylinder,
    kEllipsoid,
    kBore,     ///< A cylinder's wall as it is seen from inside, with open ends.
    kFoliage,  ///< An ellipsoid in which a ray ends at a random depth, or not at all.
  };

  Shape shape = Shape::kBox;
  Eigen::Vector3d centre = Eigen::Vector3d::Zero();
  Eigen::Vector3d half_size = Eigen::Vector3d::Ones();
  double heading = 0;
  double albedo = 0.7;
  double tip = 0;
  /// The side of the black and white fields on a box, which meet at its centre in its own x and y; zero for
  /// none.
  double tile = 0;

  Eigen::Matrix3d world_from_own() const;
  Eigen::AlignedBox3d bounds() const;
};

struct Hit {
  double range = 0;
  /// Albedo times the cosine of incidence.
  double brightness = 0;
  double albedo = 0;
  /// Of unit length and either sign.
  Eigen::Vector3d normal = Eigen::Vector3d::Zero();
};

/// Solids in a bounding-volume tree, for casting rays.
class Scene {
 public:
  explicit Scene(std::vector<Solid> solids, std::shared_ptr<const Terrain> ground = nullptr);

  /// The first surface that a ray enters. `direction` has unit length.
  std::optional<Hit> cast(const Eigen::Vector3d& from, const Eigen::Vector3d& direction,
                          double farthest) const;

 private:
  /// A leaf holds one solid. A branch's first child follows it.
  struct Node {
    Eigen::AlignedBox3d bounds;
    size_t solid = 0;
    /// The next node that is not below this one.
    size_t end = 0;
  };

  void build(size_t begin, size_t end);

  std::vector<Solid> solids_;
  std::shared_ptr<const Terrain> ground_;
  /// For each solid, the map into a frame in which it has unit half size.
  std::vector<Eigen::Matrix3d> unit_from_world_;
  std::vector<Node> nodes_;
};

}  // namespace backsight
