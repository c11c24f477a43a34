#include "engine/inspect/region.hpp"

#include "engine/core/error.hpp"

namespace backsight {

void Region::add(const Eigen::Vector3d& place, const Eigen::Vector3d& inward) {
  planes_.emplace_back(inward.x(), inward.y(), inward.z(), -inward.dot(place));
}

void Region::add(const Section& section) {
  for (int axis = 0; axis < 3; ++axis) {
    const Eigen::Vector4d along = section.box_from_frame.matrix().row(axis);
    if (section.box.min()[axis] > -Section::kOpen)
      planes_.emplace_back(along - section.box.min()[axis] * Eigen::Vector4d::UnitW());
    if (section.box.max()[axis] < Section::kOpen)
      planes_.emplace_back(section.box.max()[axis] * Eigen::Vector4d::UnitW() - along);
  }
}

Region Region::seen_from(const Pose& frame_from_other) const {
  Region other = *this;
  for (Eigen::Vector4d& plane : other.planes_) plane = frame_from_other.matrix().transpose() * plane;
  return other;
}

bool Region::may_meet(const Eigen::AlignedBox3f& box) const {
  return std::all_of(planes_.begin(), planes_.end(), [&](const Eigen::Vector4d& plane) {
    return plane.head<3>().dot(box.center().cast<double>()) +
               plane.head<3>().cwiseAbs().dot(box.sizes().cast<double>()) / 2 + plane[3] >=
           0;
  });
}

bool is_ignored(std::span<const Crop> crops, const Eigen::Vector3d& place_in_file) {
  return std::any_of(crops.begin(), crops.end(), [&](const Crop& crop) {
    return crop.section.contains(place_in_file) != crop.ignores_outside;
  });
}

ScanPtr cropped(const ScanPtr& scan, std::span<const Crop> crops) {
  if (crops.empty()) return scan;
  auto left = std::make_shared<Scan>(*scan);
  std::erase_if(left->points,
                [&](const Point& point) { return is_ignored(crops, scan->origin + point.cast<double>()); });
  if (left->points.empty())
    throw InputError(scan->source.file, "the crop leaves none of its points to register");
  return left;
}

}  // namespace backsight
