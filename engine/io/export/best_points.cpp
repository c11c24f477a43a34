#include "engine/io/export/best_points.hpp"

namespace backsight {

// The grid lies askew for the same reason as that of `VoxelSieve`.
BestPoints::BestPoints(double spacing)
    : cubes_from_way_(Eigen::AngleAxisd(0.9, Eigen::Vector3d(1, 2, 3).normalized()).toRotationMatrix() /
                      spacing) {}

std::pair<BestPoints::Block&, uint64_t> BestPoints::locate(const Eigen::Vector3d& place) {
  if (!origin_) origin_ = place;
  const Eigen::Array3i cube =
      (cubes_from_way_ * (place - *origin_)).array().floor().min(2e9).max(-2e9).cast<int>();
  return {blocks_[{cube.x() >> 2, cube.y() >> 2, cube.z() >> 2}],
          uint64_t{1} << ((cube.x() & 3) + 4 * (cube.y() & 3) + 16 * (cube.z() & 3))};
}

void BestPoints::rate(size_t station, const Eigen::Vector3d& scanner, const Eigen::Vector3d& place) {
  const auto [block, cube] = locate(place);
  BlockClaim& claim = block.latest;
  if (claim.station != station) claim = {static_cast<uint32_t>(station)};
  claim.merit += static_cast<float>(1 / ((place - scanner).norm() + 1e-9));
  claim.cubes |= cube;
  if (claim.merit >= block.best.merit) block.best = claim;
}

void BestPoints::start_pass() {
  for (auto block = blocks_.begin(); block != blocks_.end(); ++block) block.value().latest = {};
}

bool BestPoints::takes(size_t station, const Eigen::Vector3d& place) {
  const auto [block, cube] = locate(place);
  if ((block.latest.cubes & cube) != 0 || (block.best.station != station && (block.best.cubes & cube) != 0))
    return false;
  block.latest.cubes |= cube;
  return true;
}

}  // namespace backsight
