#pragma once

#include "engine/panorama/panorama.hpp"

namespace backsight {

// Quick tests on a panorama's pixels for where a fit is worth trying. They give points, the likeliest first
// and no two close together.

/// The near sides of round things that stand free.
std::vector<uint32_t> sphere_seeds(const Panorama& panorama, double metres_per_unit);

/// Where two dark fields and two light ones meet.
std::vector<uint32_t> checker_seeds(const Panorama& panorama, double metres_per_unit);

}  // namespace backsight
