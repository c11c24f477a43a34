#pragma once

#include "engine/core/random.hpp"
#include "plugins/wall-planes/options.hpp"

namespace backsight::wall_planes {

/// The upward normal of floor and ceiling; z where no large plane lies within `max_tilt` of level.
Eigen::Vector3d find_up(SurfaceSpan surface, const Options& options, const Lengths& lengths, Random& random,
                        const Progress& progress);

}  // namespace backsight::wall_planes
