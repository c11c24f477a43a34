#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace backsight {

/// Vector kernels may read and write this many items past the end of their arrays.
inline constexpr size_t kVectorPadding = 16;

/// Points by coordinate, as vector code wants them. The padding after `size` lies out of any reach.
struct PointBatch {
  std::vector<float> x;
  std::vector<float> y;
  std::vector<float> z;
  std::vector<uint32_t> index;
  size_t size = 0;

  /// Keeps the first `count` points, or makes room for them, and pads.
  void resize(size_t count) {
    size = count;
    if (x.size() < count + kVectorPadding) {
      for (std::vector<float>* axis : {&x, &y, &z}) axis->resize(2 * count + kVectorPadding);
      index.resize(x.size());
    }
    for (size_t i = count; i < count + kVectorPadding; ++i) x[i] = 1e18F;
  }
};

/// Count, then sums of x, y, z, xx, xy, xz, yy, yz, zz.
using Moments = std::array<float, 10>;

/// Moments of the offsets from `centre` to the points within `radius` of it.
Moments moments_within(const PointBatch& batch, const float* centre, float radius);

/// Planes through the neighbours of a few points at once.
struct PlaneBatch {
  static constexpr size_t kCapacity = 8;
  using Column = std::array<float, kCapacity>;

  std::array<Column, 3> centres{};
  /// Zero where the neighbours span no plane.
  std::array<Column, 3> normals{};
  Column neighbours{};
  /// The root mean square distance from the plane.
  Column roughness{};
  /// For the two greater eigenvalues, product / sum^2: 1/4 on a disc, 0.17 on half a disc and 0 on a line.
  Column roundness{};
};

/// Through the points within `radius` of each centre.
void fit_planes(const PointBatch& batch, float radius, PlaneBatch& planes);

/// The points within `radius` of `centre`, as offsets from it. Points at the centre itself are left out.
void offsets_within(const PointBatch& batch, const float* centre, float radius, PointBatch& offsets);

}  // namespace backsight
