#include "widgets/viewer/camera_rig.hpp"

namespace backsight {

Eigen::Matrix3d CameraRig::axes() const {
  return (Eigen::AngleAxisd(heading_, Eigen::Vector3d::UnitZ()) *
          Eigen::AngleAxisd(tilt_, Eigen::Vector3d::UnitX()))
      .toRotationMatrix();
}

Eigen::Vector3d CameraRig::in_world(QPointF offset) const {
  return axes() * Eigen::Vector3d(offset.x(), -offset.y(), 0) * 2 * half_span_;
}

void CameraRig::orbit(QPointF drag) {
  heading_ -= drag.x() * std::numbers::pi;
  tilt_ = std::clamp(tilt_ - drag.y() * std::numbers::pi, 0.0, std::numbers::pi);
  is_orthographic_ = false;
  Q_EMIT moved(true);
}

void CameraRig::pan(QPointF drag) {
  focus_ -= in_world(drag);
  Q_EMIT moved(true);
}

void CameraRig::zoom(double factor, QPointF anchor) {
  const Eigen::Vector3d anchored = focus_ + in_world(anchor);
  half_span_ = std::clamp(half_span_ / factor, 1e-4 * framed_half_span_, 100 * framed_half_span_);
  focus_ = anchored - in_world(anchor);
  Q_EMIT moved(true);
}

void CameraRig::frame(const Eigen::AlignedBox3d& bounds) {
  if (bounds.isEmpty()) return;
  focus_ = bounds.center();
  // A box's corners are mostly empty, so a little less than its diagonal is enough.
  half_span_ = framed_half_span_ = std::max(1e-6, 0.47 * bounds.diagonal().norm());
  Q_EMIT moved(false);
}

void CameraRig::look_from(StandardView view) {
  constexpr std::array<std::pair<double, double>, 4> kHeadingAndTilt = {
      {{25, 45}, {0, 0}, {0, 90}, {90, 90}}};
  heading_ = to_radians(kHeadingAndTilt.at(static_cast<size_t>(view)).first);
  tilt_ = to_radians(kHeadingAndTilt.at(static_cast<size_t>(view)).second);
  is_orthographic_ = view != StandardView::kOblique;
  Q_EMIT moved(false);
}

}  // namespace backsight
