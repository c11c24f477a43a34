#pragma once

#include "engine/geometry/pairing_kernels.hpp"

namespace backsight {

struct TallyRules {
  float tolerance;
  float like_normals;
  bool signed_normals;
  /// The other scan's free space, as `FreeSpace::pierces` reads it. No ranges for none.
  const float* ranges;
  int side;
  std::array<float, 3> scanner;
  float margin;
};

/// Agreeing, contradicting and missing points, and then the products of agreeing normals by columns.
using TallySums = std::array<float, 12>;

void tally_batch(const PairedBatch& batch, const TallyRules& rules, TallySums& sums);

}  // namespace backsight
