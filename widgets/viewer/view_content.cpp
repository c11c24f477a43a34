#include "widgets/viewer/view_content.hpp"

namespace backsight {

Eigen::AlignedBox3d ViewContent::framed_bounds() const {
  Eigen::AlignedBox3d bounds;
  for (const CloudItem& item : clouds) {
    if (item.is_framed)
      bounds.extend(
          item.cloud->core.cast<double>().transformed(translation_by(-origin) * item.world_from_points()));
  }
  return bounds;
}

Eigen::AlignedBox3d ViewContent::whole_bounds() const {
  Eigen::AlignedBox3d bounds;
  for (const CloudItem& item : clouds)
    bounds.extend(
        item.cloud->extent.cast<double>().transformed(translation_by(-origin) * item.world_from_points()));
  return bounds;
}

}  // namespace backsight
