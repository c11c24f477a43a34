#pragma once

#include "engine/verdict/evidence.hpp"

namespace backsight {

/// The share of the compared surface that may lie in empty space at a true pose.
struct ContradictionAllowance {
  /// People, glass and doors contradict a little however well the scans fit.
  float at_tight_fit = 0.02F;
  /// Foliage, noise and a moving sensor add more, and loosen the fit as they do. Added in full at a tightness
  /// of zero.
  float for_loose_fit = 0.15F;
};

inline float tolerated_contradiction(const Evidence& evidence, const ContradictionAllowance& allowance) {
  return allowance.at_tight_fit + allowance.for_loose_fit * (1 - evidence.tightness());
}

/// For a pair that has been refined.
inline float tolerated_contradiction(const Evidence& evidence) {
  return tolerated_contradiction(evidence, {});
}

}  // namespace backsight
