#pragma once

#include "engine/core/progress.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/solvers/paired_points.hpp"

namespace backsight {

enum class FitStep : uint8_t {
  kClosedForm,  ///< Weighted Kabsch, which takes a half turn in its stride.
  kLinearised,  ///< One Gauss-Newton step, as published.
};

/// The estimator of Fast Global Registration (Zhou et al. 2016): reweighted least squares under a
/// Geman-McClure kernel that narrows from the size of the clouds to `last_width`.
Pose fit_geman_mcclure(const PairedPoints& pairs, float last_width, FitStep step,
                       const Progress& progress = {});

}  // namespace backsight
