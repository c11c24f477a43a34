#include "engine/geometry/nearest_map.hpp"

#include <cstring>
#include <numeric>

#include "engine/core/parallel.hpp"

namespace backsight {

namespace {

/// Each member offers itself to the cells next to its own, a row of four at a time and without branches.
void fill_brick(const Cell& brick, PointSpan points, std::span<const uint32_t> members, float cells_per_unit,
                std::array<uint32_t, 64>& nearest) {
  using Floats [[gnu::vector_size(16)]] = float;
  using Indices [[gnu::vector_size(16)]] = uint32_t;
  constexpr float kFar = 1e9F;
  constexpr Floats kCentres = {0.5F, 1.5F, 2.5F, 3.5F};
  // With a border of rows, so that no row needs a test.
  Floats least[8][8];  // NOLINT(modernize-avoid-c-arrays): keeps the vector attribute
  Indices best[8][8];  // NOLINT(modernize-avoid-c-arrays)
  for (int z = 0; z < 8; ++z) {
    for (int y = 0; y < 8; ++y) {
      least[z][y] = Floats{} + kFar;
      best[z][y] = Indices{} + kNoPoint;
    }
  }
  const Point corner = 4 * Eigen::Vector3i(brick.x, brick.y, brick.z).cast<float>();
  for (const uint32_t index : members) {
    const Point place = points[index] * cells_per_unit - corner;
    const Floats along = kCentres - place.x();
    const Floats squared_along = along * along <= 2.25F ? along * along : Floats{} + kFar;
    const int home_y = std::clamp(floor_to_int(place.y()), -1, 4);
    const int home_z = std::clamp(floor_to_int(place.z()), -1, 4);
    for (int z = home_z - 1; z <= home_z + 1; ++z) {
      for (int y = home_y - 1; y <= home_y + 1; ++y) {
        const float across_y = static_cast<float>(y) + 0.5F - place.y();
        const float across_z = static_cast<float>(z) + 0.5F - place.z();
        const Floats squared = squared_along + (across_y * across_y + across_z * across_z);
        const auto is_nearer = squared < least[z + 2][y + 2];
        least[z + 2][y + 2] = is_nearer ? squared : least[z + 2][y + 2];
        best[z + 2][y + 2] = is_nearer ? Indices{} + index : best[z + 2][y + 2];
      }
    }
  }
  for (size_t z = 0; z < 4; ++z) std::memcpy(&nearest[16 * z], &best[z + 2][2], 16 * sizeof(uint32_t));
}

}  // namespace

NearestMap::NearestMap(PointSpan points, float cell_size)
    : cells_per_unit_(1 / cell_size), numbers_(points.size() / 3) {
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
    fill_brick(numbers_.cell(brick), points,
               std::span(members).subspan(starts[brick], starts[brick + 1] - starts[brick]), cells_per_unit_,
               bricks_[brick]);
  });
}

}  // namespace backsight
