#pragma once

#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

/// The factor by which the source would have to grow to fit the target best. It stays at one where the shared
/// surface cannot tell, as in a bare corner.
double best_fitting_scale(const LevelPair& levels, const Pose& target_from_source);

}  // namespace backsight
