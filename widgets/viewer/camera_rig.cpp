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

std::optional<QPointF> CameraRig::on_screen(const Eigen::Vector3d& place) const {
  const Eigen::Vector3d seen = axes().transpose() * (place - focus_);
  const double depth = is_orthographic_ ? 1 : 1 - seen.z() / distance();
  if (depth < 1e-3) return std::nullopt;
  return QPointF(seen.x(), -seen.y()) / (2 * half_span_ * depth);
}

PickRay CameraRig::ray_through(QPointF offset, double radius) const {
  const Eigen::Vector3d place = focus_ + in_world(offset);
  if (is_orthographic_) return {place, -axes().col(2), 2 * half_span_ * radius, 0};
  return {eye(), (place - eye()).normalized(), 0, 2 * half_span_ * radius / distance()};
}

Region CameraRig::visible_region(QPointF corner) const {
  Region region;
  for (const QPointF& side :
       {QPointF(corner.x(), 0), QPointF(-corner.x(), 0), QPointF(0, corner.y()), QPointF(0, -corner.y())}) {
    const PickRay edge = ray_through(side, 0);
    const Eigen::Vector3d inward = -in_world(side);
    region.add(edge.from, inward - inward.dot(edge.direction) * edge.direction);
  }
  return region;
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
  half_span_ = std::clamp(half_span_ / factor, 1e-5 * framed_half_span_, 100 * framed_half_span_);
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

void CameraRig::frame_closely(const Eigen::AlignedBox3d& box, double heading, double aspect) {
  if (box.isEmpty()) return;
  frame(box);
  focus_ = turn_about_z(heading) * box.center().eval();
  const Eigen::Vector3d seen = (axes().transpose() * turn_about_z(heading).linear()).cwiseAbs() * box.sizes();
  // In perspective the near end looks larger.
  const double nearer = is_orthographic_ ? 0 : 0.3 * seen.z() * std::tan(to_radians(kFieldDegrees / 2));
  half_span_ = std::max(
      1e-6, nearer + 0.55 * std::max(seen.x() / std::max(1.0, aspect), seen.y() * std::min(1.0, aspect)));
  Q_EMIT moved(false);
}

void CameraRig::look_from(StandardView view, double heading) {
  constexpr std::array<std::pair<double, double>, 4> kHeadingAndTilt = {
      {{25, 45}, {0, 0}, {0, 90}, {90, 90}}};
  heading_ = heading + to_radians(kHeadingAndTilt.at(static_cast<size_t>(view)).first);
  tilt_ = to_radians(kHeadingAndTilt.at(static_cast<size_t>(view)).second);
  is_orthographic_ = view != StandardView::kOblique;
  Q_EMIT moved(false);
}

void CameraRig::centre_on(const Eigen::Vector3d& place) {
  const double apart = (place - eye()).norm();
  if (!is_orthographic_) half_span_ = std::max(1e-6, apart * std::tan(to_radians(kFieldDegrees / 2)));
  focus_ = place;
  Q_EMIT moved(false);
}

}  // namespace backsight

#include "moc_camera_rig.cpp"
