#include "plugins/wall-planes/planes.hpp"

#include "plugins/wall-planes/msac.hpp"

namespace backsight::wall_planes {
namespace {

WallPlane outline_of(const FoundPlane& plane) {
  const Point centre = plane.spread.centre.cast<float>();
  const Point along = Point::UnitZ().cross(plane.normal).normalized();
  const Point up = plane.normal.cross(along);
  Points flattened;
  for (const Point& point : spread_sample(plane.inliers, 2000))
    flattened.emplace_back(along.dot(point - centre), up.dot(point - centre), 0);
  const Eigen::AlignedBox3f box = trimmed_bounds(flattened, 0.01);
  const auto corner = [&](const Point& sideways, const Point& upwards) -> Point {
    return centre + sideways.x() * along + upwards.y() * up;
  };
  return {corner(box.min(), box.min()), corner(box.max(), box.min()), corner(box.max(), box.max()),
          corner(box.min(), box.max())};
}

void add_family(const Surface& walls, const Point& axis, const Lengths& lengths, Random& random,
                const Progress& progress, std::vector<WallPlane>& planes) {
  constexpr int kMostPlanes = 200;
  Points left;
  for (size_t i = 0; i < walls.size(); ++i) {
    if (std::abs(walls.normals[i].dot(axis)) > std::numbers::sqrt2_v<float> / 2)
      left.push_back(walls.points[i]);
  }
  const PlaneRule rule{
      .axis = axis, .least_cosine = static_cast<float>(std::cos(to_radians(5))), .draws_offsets = true};
  std::vector<float> kept_offsets;
  for (int round = 0; round < kMostPlanes; ++round) {
    const std::optional<FoundPlane> plane = take_plane(left, rule, lengths.plane_tolerance, random, progress);
    if (!plane || plane->inliers.size() < lengths.plane_points) return;
    const float offset = axis.dot(plane->spread.centre.cast<float>());
    const auto is_near = [&](float kept) { return std::abs(kept - offset) <= lengths.plane_spacing; };
    if (std::any_of(kept_offsets.begin(), kept_offsets.end(), is_near)) continue;
    kept_offsets.push_back(offset);
    planes.push_back(outline_of(*plane));
  }
}

}  // namespace

std::optional<double> first_plane_azimuth(Points walls, const Lengths& lengths, Random& random,
                                          const Progress& progress) {
  const PlaneRule upright{.most_cosine = static_cast<float>(std::sin(to_radians(10)))};
  const std::optional<FoundPlane> plane =
      take_plane(walls, upright, lengths.plane_tolerance, random, progress);
  if (!plane) return std::nullopt;
  return std::atan2(plane->normal.y(), plane->normal.x());
}

std::vector<WallPlane> perpendicular_planes(const Surface& walls, double azimuth, const Lengths& lengths,
                                            Random& random, const Progress& progress) {
  std::vector<WallPlane> planes;
  for (const double family : {azimuth, azimuth + std::numbers::pi / 2})
    add_family(walls, direction_at(family), lengths, random, progress, planes);
  return planes;
}

}  // namespace backsight::wall_planes
