#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace backsight {

enum class RobustKernel : uint8_t { kNone, kHuber, kCauchy, kGemanMcClure, kTukey };

/// The weight of a residual in reweighted least squares, given (residual / kernel width)^2.
inline float robust_weight(RobustKernel kernel, float squared_ratio) {
  switch (kernel) {
    case RobustKernel::kNone:
      return 1;
    case RobustKernel::kHuber:
      return squared_ratio <= 1 ? 1 : 1 / std::sqrt(squared_ratio);
    case RobustKernel::kCauchy:
      return 1 / (1 + squared_ratio);
    case RobustKernel::kGemanMcClure:
      return 1 / ((1 + squared_ratio) * (1 + squared_ratio));
    case RobustKernel::kTukey:
      return squared_ratio < 1 ? (1 - squared_ratio) * (1 - squared_ratio) : 0;
  }
  return 1;
}

}  // namespace backsight
