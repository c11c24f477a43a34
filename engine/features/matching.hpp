#pragma once

#include "engine/core/progress.hpp"
#include "engine/features/descriptors.hpp"

namespace backsight {

/// A source point and the target point believed to be the same place.
struct Match {
  uint32_t source = 0;
  uint32_t target = 0;

  auto operator<=>(const Match&) const = default;
};

/// For each query, the index of the nearest reference by Euclidean distance; exact up to rounding.
/// Empty if there are no references.
std::vector<uint32_t> nearest_descriptors(const Descriptors& queries, const Descriptors& references,
                                          const Progress& progress = {});

}  // namespace backsight
