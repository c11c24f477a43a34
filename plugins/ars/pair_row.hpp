#pragma once

#include <cstddef>

namespace backsight::ars {

/// Points in Bessel units, by coordinate. Both arrays go on for 16 finite values after `count`.
struct PairRows {
  const float* x;
  const float* y;
  size_t count;
  int order;
  const float* table;
};

/// Adds the pairs of point `i` with all later ones to `sums`.
void add_pair_row(const PairRows& rows, size_t i, double* sums);

}  // namespace backsight::ars
