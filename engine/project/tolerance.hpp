#pragma once

#include "engine/pipeline/pair_result.hpp"

namespace backsight {

/// How near the truth a pose must be to count as right.
struct Tolerance {
  double degrees = 1;
  double distance = 0.1;
  /// Measure rotation as the summed differences of roll, pitch and yaw, as Osipov et al. do.
  bool summed_euler = false;

  bool operator==(const Tolerance&) const = default;

  bool admits(const PairResult& result) const {
    return result.error && result.error->distance <= distance &&
           (summed_euler ? result.euler_error_degrees.value_or(result.error->degrees)
                         : result.error->degrees) <= degrees;
  }
};

}  // namespace backsight
