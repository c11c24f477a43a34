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
  for (size_t i = 0; i < kBatch; ++i) {
    const Point& point = points[std::min(i, points.size() - 1)];
    for (int axis = 0; axis < 3; ++axis) axes[axis][i] = point[axis];
  }
  for (int axis = 0; axis < 3; ++axis) {
    const Point row = cells_from_point_.row(axis);
    for (size_t i = 0; i < kBatch; ++i)
      cells[axis][i] = floor_to_int(row.x() * axes[0][i] + row.y() * axes[1][i] + row.z() * axes[2][i]);
  }
  std::array<Brick, kBatch> wanted;
  for (size_t i = 0; i < points.size(); ++i) {
    const uint64_t x = cells[0][i];
    const uint64_t y = cells[1][i];
    const uint64_t z = cells[2][i];
    wanted[i] = {((x >> 2U) * 0x9E3779B97F4A7C15ULL + (y >> 2U) * 0xC2B2AE3D27D4EB4FULL +
                  (z >> 2U) * 0x165667B19E3779F9ULL) |
                     1U,
                 uint64_t{1} << ((x & 3U) + 4 * (y & 3U) + 16 * (z & 3U))};
    __builtin_prefetch(&bricks_[wanted[i].key >> shift_]);
  }
  size_t count = 0;
  for (size_t i = 0; i < points.size(); ++i) {
    Brick& brick = brick_at(wanted[i].key);
    brick_count_ += static_cast<size_t>(brick.key == 0);
    passed_[count] = static_cast<uint16_t>(i);
    count += static_cast<size_t>((brick.taken & wanted[i].taken) == 0);
    brick = {wanted[i].key, brick.taken | wanted[i].taken};
  }
  return count;
}

}  // namespace backsight
