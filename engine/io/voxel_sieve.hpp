#pragma once

#include "engine/geometry/cloud.hpp"

namespace backsight {

/// Lets the first point of each voxel through, at the pace of a disk. The grid lies askew: a floor that
/// followed one of its planes would be kept twice, once by the tail of its noise, and seem to shift.
class VoxelSieve {
 public:
  explicit VoxelSieve(float voxel);

  /// Calls `keep(i)` for each point that gets through, in order.
  template <class Keep>
  void sift(PointSpan points, const Keep& keep) {
    for (size_t first = 0; first < points.size(); first += kBatch) {
      const size_t count = sift_batch(points.subspan(first, std::min(kBatch, points.size() - first)));
      for (size_t i = 0; i < count; ++i) keep(first + passed_[i]);
    }
  }

 private:
  static constexpr size_t kBatch = 256;

  /// 4 x 4 x 4 voxels, known by a hash alone. Zero marks a free slot.
  struct Brick {
    uint64_t key = 0;
    uint64_t taken = 0;
  };

  size_t sift_batch(PointSpan points);
  Brick& brick_at(uint64_t key);
  void make_room();

  Eigen::Matrix3f cells_from_point_;
  std::vector<Brick> bricks_;
  unsigned shift_;
  size_t brick_count_ = 0;
  std::array<uint16_t, kBatch> passed_{};
};

}  // namespace backsight
