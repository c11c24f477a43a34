#include "plugins/lines/edge_agreement.hpp"

#include "engine/geometry/voxel_grid.hpp"

namespace backsight::lines {
namespace {

Point foot_of(const Point& point) {
  return {point.x(), point.y(), 0};
}

Points ground_of(const Level& level) {
  Points feet;
  std::ranges::transform(level.centroids(), std::back_inserter(feet), foot_of);
  return voxel_centroids(feet, level.voxel() / 2);
}

}  // namespace

EdgeSet::EdgeSet(const Level& level, PointSpan edges, float spacing)
    : edges_(edges),
      sample_(spread_sample(edges, 1000)),
      reach_(2 * spacing),
      edge_map_(edges, reach_),
      ground_map_(ground_of(level), level.voxel() / 2) {}

Eigen::Array2i EdgeSet::count(PointSpan others, const Pose& own_from_other) const {
  const FastPose pose(own_from_other);
  Eigen::Array2i counts = Eigen::Array2i::Zero();
  for (const Point& each : others) {
    const Point point = pose * each;
    if (ground_map_.nearest(foot_of(point)) == kNoPoint) continue;
    const uint32_t partner = edge_map_.nearest(point);
    counts += Eigen::Array2i(partner != kNoPoint && (edges_[partner] - point).norm() < reach_ ? 1 : 0, 1);
  }
  return counts;
}

double edge_agreement(const EdgeSet& source, const EdgeSet& target, const Pose& target_from_source) {
  // A few points that happen to meet must not pass for a perfect match.
  constexpr double kDoubt = 20;
  const Eigen::Array2i counts = target.count(source.sample_, target_from_source) +
                                source.count(target.sample_, target_from_source.inverse());
  return counts[0] / (counts[1] + kDoubt);
}

}  // namespace backsight::lines
