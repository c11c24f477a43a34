#include "engine/geometry/nearest_map.hpp"

#include <numeric>

#include "engine/core/parallel.hpp"

namespace backsight {

NearestMap::NearestMap(PointSpan points, float cell_size)
    : cells_per_unit_(1 / cell_size), numbers_(points, cells_per_unit_ / 4, 16 * points.size()) {
  // A point reaches the 27 cells around it, which lie in up to eight bricks.
  std::vector<std::pair<uint32_t, uint32_t>> brick_and_point;

  brick_and_point.reserve(4 * points.size());

  for (uint32_t index = 0; index < points.size(); ++index) {
    const Cell home = cell_of(points[index], cells_per_unit_);
    const Cell low = brick_of({home.x - 1, home.y - 1, home.z - 1});
    const Cell high = brick_of({home.x + 1, home.y + 1, home.z + 1});
    for (int32_t z = low.z; z <= high.z; ++z) {
      for (int32_t y = low.y; y <= high.y; ++y) {
        for (int32_t x = low.x; x <= high.x; ++x) {
          brick_and_point.emplace_back(numbers_.add({x, y, z}), index);
        }
      }
    }
  }

  std::vector<uint32_t> starts(numbers_.size() + 2);
  for (const auto& [brick, index] : brick_and_point) ++starts[brick];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<uint32_t> members(brick_and_point.size());
  for (const auto& [brick, index] : brick_and_point) members[--starts[brick]] = index;

  bricks_ = std::make_unique_for_overwrite<Brick[]>(numbers_.size() + 1);  // NOLINT(modernize-avoid-c-arrays)
  for_each_index(numbers_.size() + 1, 64, [&](size_t brick) {
    const Cell& cell = numbers_.cell(brick);
    const Point corner = 4 * Eigen::Vector3i(cell.x, cell.y, cell.z).cast<float>();
    fill_brick(corner.data(), reinterpret_cast<const float*>(points.data()), members.data() + starts[brick],
               starts[brick + 1] - starts[brick], cells_per_unit_, bricks_[brick].data());
  });
}

void NearestMap::pair_up(SurfaceSpan sample, size_t first, const FastPose& pose, SurfaceSpan surface,
                         PairedBatch& batch) const {
  move_into_batch(sample.points[first].data(), sample.normals[first].data(),
                  std::min(PairedBatch::kCapacity, sample.size() - first), pose.rotation.data(),
                  pose.translation.data(), batch);
  if (look_up_partners({cells_per_unit_, numbers_.box(), numbers_.table(), bricks_[0].data()}, batch)) {
    for (size_t i = 0; i < batch.size; ++i) {
      if (batch.partners[i] == kOutsideBox)
        batch.partners[i] =
            static_cast<int32_t>(nearest({batch.points[0][i], batch.points[1][i], batch.points[2][i]}));
    }
  }
  fetch_partners(reinterpret_cast<const float*>(surface.points.data()),
                 reinterpret_cast<const float*>(surface.normals.data()), batch);
}

}  // namespace backsight
