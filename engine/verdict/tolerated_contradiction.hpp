#pragma once

#include "engine/verdict/evidence.hpp"

namespace backsight {

/// People, glass and doors contradict a little at the true pose. Foliage, noise and a moving sensor add more,
/// and loosen the fit as they do; so a tight fit is allowed less.
inline float tolerated_contradiction(const Evidence& evidence) {
  return 0.02F + 0.15F * (1 - evidence.tightness());
}

}  // namespace backsight
