#pragma once

#include "engine/geometry/pairing_kernels.hpp"

namespace backsight {

/// As in `IcpOptions`, for the plane cost under Geman and McClure's kernel: what the search and the
/// refinement use.
struct PlaneRules {
  std::array<float, 3> centre;
  float reach;
  float width;
  float least_cosine;
  bool signed_normals;
  float width_per_radian;
};

/// Rows of (Jacobian, residual), each times the root of its weight, by column.
struct alignas(64) PlaneRows {
  static constexpr size_t kCapacity = 4 * PairedBatch::kCapacity;
  std::array<std::array<float, kCapacity>, 7> columns;
  size_t size = 0;
  size_t pairs = 0;
  float weight = 0;
};

/// Only the last batch may be short.
void add_plane_rows(const PairedBatch& batch, const PlaneRules& rules, PlaneRows& rows);
/// The products of the columns, into the top left of an 8 x 8 matrix.
void multiply_plane_rows(const PlaneRows& rows, float* sums);

}  // namespace backsight
