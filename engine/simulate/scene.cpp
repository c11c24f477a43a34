#include "engine/simulate/scene.hpp"

#include <algorithm>
#include <bit>

#include "engine/core/random.hpp"

namespace backsight {
namespace {

/// The stretch of a ray that is inside a convex shape, narrowed one bounding surface at a time.
struct Passage {
  double enter = 0;
  double leave = std::numeric_limits<double>::infinity();
  Eigen::Vector3d normal = Eigen::Vector3d::Zero();

  void narrow(double near, double far, const Eigen::Vector3d& normal_at_near) {
    if (near > enter) {
      enter = near;
      normal = normal_at_near;
    }
    leave = std::min(leave, far);
  }

  void within_slab(const Eigen::Vector3d& from, const Eigen::Vector3d& direction, int axis) {
    const double first = (-1 - from[axis]) / direction[axis];
    const double second = (1 - from[axis]) / direction[axis];
    narrow(std::min(first, second), std::max(first, second), Eigen::Vector3d::Unit(axis));
  }

  void within_ball(const Eigen::Vector3d& from, const Eigen::Vector3d& direction) {
    const double middle = -from.dot(direction) / direction.squaredNorm();
    const double squared_half = (1 - (from + middle * direction).squaredNorm()) / direction.squaredNorm();
    if (!(squared_half > 0)) {
      leave = -1;
      return;
    }
    const double half = std::sqrt(squared_half);
    narrow(middle - half, middle + half, from + (middle - half) * direction);
  }
};

Passage pass_through(Solid::Shape shape, const Eigen::Vector3d& from, const Eigen::Vector3d& direction) {
  Passage passage;
  if (shape == Solid::Shape::kFoliage) {
    constexpr double kMetresToLeaf = 2.5;
    passage.within_ball(from, direction);
    passage.enter -=
        kMetresToLeaf * std::log(1 - Random(std::bit_cast<uint64_t>(direction.x() + from.y())).uniform());
    passage.normal = direction;
    return passage;
  }
  if (shape == Solid::Shape::kBore) {
    passage.within_ball({from.x(), from.y(), 0}, {direction.x(), direction.y(), 0});
    const Eigen::Vector3d wall = from + passage.leave * direction;
    return {std::abs(wall.z()) <= 1 ? passage.leave : 0, passage.leave, {wall.x(), wall.y(), 0}};
  }
  if (shape == Solid::Shape::kEllipsoid) {
    passage.within_ball(from, direction);
    return passage;
  }
  passage.within_slab(from, direction, 2);
  if (shape == Solid::Shape::kCylinder) {
    passage.within_ball({from.x(), from.y(), 0}, {direction.x(), direction.y(), 0});
  } else {
    passage.within_slab(from, direction, 0);
    passage.within_slab(from, direction, 1);
  }
  return passage;
}

/// A beam is 3 mm wide and spreads by 0.3 mrad, which blurs the fields' edges.
double albedo_of_tiles(const Solid& solid, const Eigen::Vector3d& in_unit_frame, double range) {
  constexpr double kBlack = 0.08;
  const Eigen::Array2d phase =
      in_unit_frame.cwiseProduct(solid.half_size).head<2>() * std::numbers::pi / solid.tile;
  const Eigen::Array2d from_edges = phase.sin() * solid.tile / std::numbers::pi;
  return std::lerp(kBlack, solid.albedo, (1 + (from_edges / (0.0015 + 1.5e-4 * range)).tanh().prod()) / 2);
}

}  // namespace

Eigen::Matrix3d Solid::world_from_own() const {
  return turn_about_z(heading).linear() * Eigen::AngleAxisd(tip, Eigen::Vector3d::UnitY()).toRotationMatrix();
}

Eigen::AlignedBox3d Solid::bounds() const {
  const Eigen::Vector3d reach = world_from_own().cwiseAbs() * half_size;
  return {centre - reach, centre + reach};
}

Scene::Scene(std::vector<Solid> solids, std::shared_ptr<const Terrain> ground)
    : solids_(std::move(solids)), ground_(std::move(ground)) {
  if (!solids_.empty()) build(0, solids_.size());
  for (const Solid& solid : solids_)
    unit_from_world_.emplace_back(solid.half_size.cwiseInverse().asDiagonal() *
                                  solid.world_from_own().transpose());
}

void Scene::build(size_t begin, size_t end) {
  const size_t node = nodes_.size();
  nodes_.push_back({{}, begin, 0});
  Eigen::AlignedBox3d centres;
  for (size_t i = begin; i < end; ++i) {
    nodes_[node].bounds.extend(solids_[i].bounds());
    centres.extend(solids_[i].centre);
  }
  if (end - begin > 1) {
    Eigen::Index axis = 0;
    centres.sizes().maxCoeff(&axis);
    const auto part = std::span(solids_).subspan(begin, end - begin);
    std::stable_sort(part.begin(), part.end(),
                     [axis](const Solid& a, const Solid& b) { return a.centre[axis] < b.centre[axis]; });
    build(begin, (begin + end) / 2);
    build((begin + end) / 2, end);
  }
  nodes_[node].end = nodes_.size();
}

std::optional<Hit> Scene::cast(const Eigen::Vector3d& from, const Eigen::Vector3d& direction,
                               double farthest) const {
  const Eigen::Array3d inverse = direction.array().inverse();
  std::optional<Hit> hit;
  for (size_t at = 0; at < nodes_.size();) {
    const Node& node = nodes_[at];
    const Eigen::Array3d first = (node.bounds.min() - from).array() * inverse;
    const Eigen::Array3d second = (node.bounds.max() - from).array() * inverse;
    if (std::max(0.0, first.min(second).maxCoeff()) > std::min(farthest, first.max(second).minCoeff())) {
      at = node.end;
      continue;
    }
    if (++at != node.end) continue;
    const Solid& solid = solids_[node.solid];
    const Eigen::Matrix3d& to_unit = unit_from_world_[node.solid];
    const Passage passage = pass_through(solid.shape, to_unit * (from - solid.centre), to_unit * direction);
    if (passage.enter <= 0 || passage.enter > std::min(passage.leave, farthest)) continue;
    farthest = passage.enter;
    const Eigen::Vector3d normal = (to_unit.transpose() * passage.normal).normalized();
    const double albedo =
        solid.tile > 0
            ? albedo_of_tiles(solid, to_unit * (from + farthest * direction - solid.centre), farthest)
            : solid.albedo;
    hit = Hit{farthest, albedo * std::abs(normal.dot(direction)), albedo, normal};
  }
  if (const std::optional<double> range =
          ground_ ? ground_->range(from, direction, farthest) : std::nullopt) {
    constexpr double kAlbedo = 0.4;
    const Eigen::Vector3d normal = ground_->normal_at((from + *range * direction).head<2>());
    hit = Hit{*range, kAlbedo * std::abs(normal.dot(direction)), kAlbedo, normal};
  }
  return hit;
}

}  // namespace backsight
