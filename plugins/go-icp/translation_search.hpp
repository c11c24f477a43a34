#pragma once

#include "plugins/go-icp/problem.hpp"

namespace backsight {

struct BestTranslation {
  Point translation;
  /// Of that translation, or the error to beat if none did.
  float error;
  /// No translation has an error below both this and the error to beat.
  float lower;
};

/// The inner branch and bound. The distance of each of the `turned` source points counts less by
/// `slack` times its length: with none the result bounds a rotation's error from above, and with the slack of
/// a cube of rotations it bounds that cube's from below.
BestTranslation search_translations(const GoIcpProblem& problem, PointSpan turned, float slack,
                                    float to_beat);

}  // namespace backsight
