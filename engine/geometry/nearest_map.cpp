#include "engine/geometry/nearest_map.hpp"

#include <bit>
#include <numeric>

#include "engine/core/parallel.hpp"

namespace backsight {

NearestMap::NearestMap(PointSpan points, float cell_size) : cells_per_unit_(1 / cell_size) {
  // A point reaches the 27 cells around it, which lie in up to eight bricks.
  std::vector<std::pair<uint32_t, uint32_t>> brick_and_point;
  std::vector<Cell> brick_cells;
  brick_and_point.reserve(4 * points.size());
  slots_.reserve(points.size() / 2);
  for (uint32_t index = 0; index < points.size(); ++index) {
    const Cell home = cell_of(points[index], cells_per_unit_);
    const Cell low = brick_of({home.x - 1, home.y - 1, home.z - 1});
    const Cell high = brick_of({home.x + 1, home.y + 1, home.z + 1});
    for (int32_t z = low.z; z <= high.z; ++z) {
      for (int32_t y = low.y; y <= high.y; ++y) {
        for (int32_t x = low.x; x <= high.x; ++x) {
          const auto [slot, is_new] =
              slots_.try_emplace(Cell{x, y, z}, static_cast<uint32_t>(brick_cells.size()));
          if (is_new) brick_cells.push_back({x, y, z});
          brick_and_point.emplace_back(slot->second, index);
        }
      }
    }
  }

  std::vector<uint32_t> starts(brick_cells.size() + 1);
  for (const auto& [brick, index] : brick_and_point) ++starts[brick];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<uint32_t> members(brick_and_point.size());
  for (const auto& [brick, index] : brick_and_point) members[--starts[brick]] = index;

  bricks_.resize(brick_cells.size());
  for_each_index(bricks_.size(), 64, [&](size_t brick) {
    // Squared distance above, index below: one comparison without a branch keeps the nearer point.
    std::array<uint64_t, 64> best{};
    best.fill(~uint64_t{0});
    const Eigen::Vector3i corner =
        4 * Eigen::Vector3i(brick_cells[brick].x, brick_cells[brick].y, brick_cells[brick].z);
    for (uint32_t member = starts[brick]; member < starts[brick + 1]; ++member) {
      const uint32_t index = members[member];
      const Cell cell = cell_of(points[index], cells_per_unit_);
      const Eigen::Vector3i home = Eigen::Vector3i(cell.x, cell.y, cell.z) - corner;
      const Eigen::Vector3i low = (home.array() - 1).max(0);
      const Eigen::Vector3i high = (home.array() + 1).min(3);
      const Point place = points[index] * cells_per_unit_ - corner.cast<float>() - Point::Constant(0.5F);
      for (int z = low.z(); z <= high.z(); ++z) {
        for (int y = low.y(); y <= high.y(); ++y) {
          for (int x = low.x(); x <= high.x(); ++x) {
            const float squared = (place - Eigen::Vector3i(x, y, z).cast<float>()).squaredNorm();
            uint64_t& slot = best[place_in_brick({x, y, z})];
            slot = std::min(slot, uint64_t{std::bit_cast<uint32_t>(squared)} << 32U | index);
          }
        }
      }
    }
    std::transform(best.begin(), best.end(), bricks_[brick].begin(),
                   [](uint64_t each) { return static_cast<uint32_t>(each); });
  });
}

}  // namespace backsight
