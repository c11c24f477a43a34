#pragma once

#include "engine/precision/contact_system.hpp"

namespace backsight {

/// The factor by which the source would have to grow to fit the target best.
struct ScaleFit {
  double scale = 1;
  double deviation = 1;
  /// The typical gap without the scale, over that with it.
  double improvement = 1;

  /// As in `misfit_of`, with the scale.
  double misfit = 0;
  /// The motion with the scale, in the target's frame.
  Pose correction = Pose::Identity();

  bool is_significant() const;
};

/// From a rigid pose, whose gaps may be up to a few times `slack`.
ScaleFit fit_scale(ContactFinder& finder, const Pose& target_from_source, double slack);

}  // namespace backsight
