#include "engine/odometry/map_fit.hpp"

namespace backsight {

std::span<const Vector6d> MapFit::free_steps() const {
  return std::span(constraint.steps).first(std::ranges::count_if(constraint.holds, [](double hold) {
    return hold < kLeastHold;
  }));
}

MapFit fit_to_map(const GaussianMap& map, PointSpan points, const Pose& world_from_sensor) {
  // One ring of a lidar that crosses a corner is flat too, and would seem to hold the sensor; it is seen edge
  // on.
  constexpr float kGrazing = 0.1F;
  const FastPose pose(world_from_sensor);
  const Points sample = spread_sample(points, 3000);
  double known = 0;
  double flat = 0;
  Surface shared;
  for (const Point& local : sample) {
    const Point point = pose * local;
    const CellMoments* const moments = map.find(map.cell_at(point));
    if (moments == nullptr) continue;
    ++known;
    const Gaussian* const patch = moments->gaussian();
    if (patch == nullptr || !patch->is_flat(map.cell()) ||
        std::abs(patch->normal().dot(pose.turn(local))) < kGrazing * local.norm())
      continue;
    ++flat;
    if (std::abs(patch->normal().dot(point - patch->mean)) <
        2 * std::sqrt(patch->variances[0]) + 0.04F * map.cell())
      shared.add(point, patch->normal());
  }
  return {known / std::max(1.0, static_cast<double>(sample.size())),
          static_cast<double>(shared.size()) / std::max(20.0, flat),
          constraint_of(shared.span(), shared.normals)};
}

}  // namespace backsight
