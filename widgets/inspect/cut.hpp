#pragma once

#include "engine/inspect/region.hpp"

namespace backsight {

/// A slice and a clipping box, as the user sets them. They lie along the view's axes turned by `heading`.
struct Cut {
  /// The axis that the slice is thin along; absent for none.
  std::optional<int> axis;
  double position = 0;
  double thickness = 0.05;
  /// In radians.
  double heading = 0;
  std::optional<Eigen::AlignedBox3d> box;

  Section box_section() const { return {turn_about_z(-heading), box.value_or(Section().box)}; }

  Section section() const {
    Section both = box_section();
    if (!axis) return both;
    both.box.min()[*axis] = std::max(both.box.min()[*axis], position - thickness / 2);
    both.box.max()[*axis] = std::min(both.box.max()[*axis], position + thickness / 2);
    return both;
  }
};

}  // namespace backsight
