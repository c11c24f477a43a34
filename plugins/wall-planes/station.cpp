#include "plugins/wall-planes/station.hpp"

#include "engine/geometry/normals.hpp"
#include "plugins/wall-planes/levelling.hpp"
#include "plugins/wall-planes/msac.hpp"
#include "plugins/wall-planes/overlap.hpp"

namespace backsight::wall_planes {
namespace {

Points normals_from_nearest(const Level& level, size_t neighbours, const Progress& progress) {
  const PointSpan points = level.surface().points;
  const KdTree& tree = level.tree();
  Points normals(points.size());
  for_each_index(points.size(), 256, [&](size_t i) {
    progress.throw_if_cancelled();
    Points near;
    for (const uint32_t index : tree.nearest_several(points[i], neighbours + 1))
      near.push_back(points[index]);
    normals[i] = thinnest_direction(spread_of(near).covariance).cast<float>();
  });
  orient_towards(level.viewpoint().position, points, normals);
  return normals;
}

void sort_into_walls_and_floors(SurfaceSpan surface, Height height, Station& station) {
  // The height is one number, and needs no more.
  constexpr size_t kMostFloorPoints = 40'000;
  const auto upright = static_cast<float>(std::sin(to_radians(10)));
  const auto level = static_cast<float>(std::cos(to_radians(10)));
  const FastPose pose(station.station_from_scan);
  Surface walls;
  std::vector<uint32_t> flat;
  for (uint32_t i = 0; i < surface.size(); ++i) {
    const Point normal = pose.turn(surface.normals[i]);
    if (std::abs(normal.z()) < upright) walls.add(pose * surface.points[i], normal);
    if (std::abs(normal.z()) > level && height == Height::kFloors) flat.push_back(i);
  }
  Surface floors;
  for (const uint32_t i : spread_indices(flat.size(), kMostFloorPoints))
    floors.add(pose * surface.points[flat[i]], pose.turn(surface.normals[flat[i]]));
  station.walls = IndexedSurface(std::move(walls));
  station.floors = IndexedSurface(std::move(floors));
}

}  // namespace

Station prepare_station(const Level& level, const PairInput& input, const Options& options,
                        const Lengths& lengths) {
  const Progress& progress = input.progress;
  Random random(input.common.seed);
  SurfaceSpan surface = level.surface();
  Points own_normals;
  if (options.normal_neighbours && surface.size() > 0) {
    own_normals = normals_from_nearest(level, *options.normal_neighbours, progress);
    surface.normals = own_normals;
  }

  Station station;
  if (!input.common.keep_level)
    station.station_from_scan.linear() = levelling(find_up(surface, options, lengths, random, progress));
  station.station_from_scan.translate(-level.viewpoint().position.cast<double>());
  sort_into_walls_and_floors(surface, options.height, station);
  if (station.walls.size() < lengths.plane_points) return station;

  station.azimuths = Azimuths(station.walls.normals);
  const std::optional<double> reference =
      options.headings == Headings::kPublished
          ? first_plane_azimuth(station.walls.points, lengths, random, progress)
          : station.azimuths.dominant();
  if (!reference) return station;
  station.reference = *reference;
  station.planes = perpendicular_planes(station.walls, *reference, lengths, random, progress);
  return station;
}

}  // namespace backsight::wall_planes
