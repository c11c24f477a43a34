#include "widgets/viewer/view_content.hpp"

namespace backsight {

const CloudItem* ViewContent::cloud(const QString& key) const {
  const auto found = std::find_if(clouds.begin(), clouds.end(),
                                  [&](const CloudItem& item) { return item.legend.key == key; });
  return found == clouds.end() ? nullptr : &*found;
}

Eigen::AlignedBox3d ViewContent::framed_bounds(double heading) const {
  constexpr size_t kPointsLookedAt = 12'000;
  Eigen::AlignedBox3f bounds;
  for (const CloudItem& item : clouds) {
    if (!item.is_framed) continue;
    const FastPose pose(turn_about_z(-heading) * view_from_points(item));
    const Points& points = item.cloud->points;
    for (const Point& point :
         std::span(points).first(std::min(points.size(), kPointsLookedAt / clouds.size() + 1))) {
      if (item.cloud->core.contains(point)) bounds.extend(pose * point);
    }
  }
  return bounds.isEmpty() ? Eigen::AlignedBox3d() : bounds.cast<double>();
}

Eigen::AlignedBox3d ViewContent::whole_bounds() const {
  Eigen::AlignedBox3d bounds;
  for (const CloudItem& item : clouds)
    bounds.extend(item.cloud->extent.cast<double>().transformed(view_from_points(item)));
  return bounds;
}

void ViewContent::move_to(const Pose& new_from_old, const Eigen::Vector3d& new_origin) {
  const Pose new_view_from_old = translation_by(-new_origin) * new_from_old * translation_by(origin);
  for (CloudItem& item : clouds) item.world_from_file = new_from_old * item.world_from_file;
  for (MarkupItem& item : markup) item.points = moved(new_view_from_old, item.points);
  origin = new_origin;
}

Region ViewSwitches::region_of(const ViewContent& content, const CloudItem& item) const {
  Region region;
  region.add(section);
  if (hide_ceilings && item.cloud->under_ceiling) {
    const Pose pose = content.view_from_points(item);
    region.add(pose * Eigen::Vector3d(0, 0, *item.cloud->under_ceiling), -pose.linear().col(2));
  }
  return region;
}

}  // namespace backsight
