#include "engine/io/voxel_sieve.hpp"

#include "engine/geometry/cell.hpp"

namespace backsight {
namespace {

constexpr unsigned kFirstTableBits = 12;
/// 256 MB. Beyond it the sieve forgets what it has seen, and lets a few points through twice.
constexpr unsigned kLastTableBits = 24;

}  // namespace

VoxelSieve::VoxelSieve(float voxel)
    : cells_from_point_(Eigen::AngleAxisf(0.6F, Point(0.5F, 0.7F, 0.4F).normalized()).toRotationMatrix() /
                        voxel),
      bricks_(size_t{1} << kFirstTableBits),
      shift_(64 - kFirstTableBits) {}

VoxelSieve::Brick& VoxelSieve::brick_at(uint64_t key) {
  size_t place = key >> shift_;
  while (bricks_[place].key != key && bricks_[place].key != 0) place = (place + 1) & (bricks_.size() - 1);
  return bricks_[place];
}

void VoxelSieve::make_room() {
  if (2 * (brick_count_ + kBatch) <= bricks_.size()) return;
  if (shift_ == 64 - kLastTableBits) {
    std::fill(bricks_.begin(), bricks_.end(), Brick());
    brick_count_ = 0;
    return;
  }
  const std::vector<Brick> old = std::exchange(bricks_, std::vector<Brick>(2 * bricks_.size()));
  --shift_;
  for (const Brick& brick : old) {
    if (brick.key != 0) brick_at(brick.key) = brick;
  }
}

size_t VoxelSieve::sift_batch(PointSpan points) {
  make_room();
  // In passes, so that the first becomes vector code and the table's lines arrive before they are needed.
  std::array<std::array<float, kBatch>, 3> axes;
  std::array<std::array<uint32_t, kBatch>, 3> cells;
  for (size_t i = 0; i < points.size(); ++i) {
    for (int axis = 0; axis < 3; ++axis) axes[axis][i] = points[i][axis];
  }
  for (auto& axis : axes) std::fill(axis.begin() + std::ssize(points), axis.end(), 0.0F);
  for (int axis = 0; axis < 3; ++axis) {
    const Point row = cells_from_point_.row(axis);
    for (size_t i = 0; i < kBatch; ++i)
      cells[axis][i] = floor_to_int(row.x() * axes[0][i] + row.y() * axes[1][i] + row.z() * axes[2][i]);
  }
  // In a dense scan most points are in the voxel of the one before.
  std::array<uint32_t, kBatch> changes;
  changes[0] = 1;
  for (size_t i = 1; i < kBatch; ++i)
    changes[i] =
        (cells[0][i] ^ cells[0][i - 1]) | (cells[1][i] ^ cells[1][i - 1]) | (cells[2][i] ^ cells[2][i - 1]);
  size_t entering = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    passed_[entering] = static_cast<uint16_t>(i);
    entering += static_cast<size_t>(changes[i] != 0);
  }
  std::array<Brick, kBatch> wanted;
  for (size_t i = 0; i < entering; ++i) {
    const uint64_t x = cells[0][passed_[i]];
    const uint64_t y = cells[1][passed_[i]];
    const uint64_t z = cells[2][passed_[i]];
    wanted[i] = {((x >> 2U) * 0x9E3779B97F4A7C15ULL + (y >> 2U) * 0xC2B2AE3D27D4EB4FULL +
                  (z >> 2U) * 0x165667B19E3779F9ULL) |
                     1U,
                 uint64_t{1} << ((x & 3U) + 4 * (y & 3U) + 16 * (z & 3U))};
    __builtin_prefetch(&bricks_[wanted[i].key >> shift_]);
  }
  size_t count = 0;
  for (size_t i = 0; i < entering; ++i) {
    Brick& brick = brick_at(wanted[i].key);
    brick_count_ += static_cast<size_t>(brick.key == 0);
    passed_[count] = passed_[i];
    count += static_cast<size_t>((brick.taken & wanted[i].taken) == 0);
    brick = {wanted[i].key, brick.taken | wanted[i].taken};
  }
  return count;
}

}  // namespace backsight
