#pragma once

#include "engine/verdict/metrics.hpp"

namespace backsight {

/// From the sizes of at least one residual.
Residuals summarise_residuals(std::vector<float> sizes);

}  // namespace backsight
