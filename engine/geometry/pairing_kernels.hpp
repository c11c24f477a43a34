#pragma once

#include "engine/geometry/cell_box.hpp"

namespace backsight {

// Vector code that pairs moved points with a surface. It is compiled once for each instruction set, so it
// takes plain numbers: points and normals are three floats each.

/// Points of one surface under a pose, and their partners on another, by coordinate.
struct alignas(64) PairedBatch {
  static constexpr size_t kCapacity = 128;
  using Column = std::array<float, kCapacity>;
  using Columns = std::array<Column, 3>;

  Columns points;
  Columns normals;
  /// From the partner to the point. Zero without a partner, as is its normal.
  Columns gaps;
  Columns partner_normals;
  /// Negative for none, and so for the padding after `size`.
  std::array<int32_t, kCapacity> partners;
  size_t size;
};

/// What `look_up_partners` gives a point that the bricks' box says nothing of.
inline constexpr int32_t kOutsideBox = -2;

/// The insides of a `NearestMap`.
struct BrickTable {
  float cells_per_unit;
  CellBox box;
  const uint32_t* numbers;
  const uint32_t* cells;
};

/// `rotation` is by columns.
void move_into_batch(const float* points, const float* normals, size_t count, const float* rotation,
                     const float* translation, PairedBatch& batch);
/// Returns whether any is `kOutsideBox`.
bool look_up_partners(const BrickTable& bricks, PairedBatch& batch);
void fetch_partners(const float* points, const float* normals, PairedBatch& batch);

/// For each of a brick's 64 cells, the nearest of the members that lie in it or next to it.
void fill_brick(const float* corner, const float* points, const uint32_t* members, size_t count,
                float cells_per_unit, uint32_t* nearest);

}  // namespace backsight
