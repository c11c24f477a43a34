#pragma once

#include <QObject>
#include <QPointF>

#include "engine/inspect/pick.hpp"

namespace backsight {

enum class StandardView : uint8_t { kOblique, kTop, kFront, kSide };

/// A turntable camera about z. Views that share one are linked. Screen offsets are in heights of the view's
/// shorter side, measured from its middle, with y downwards.
class CameraRig : public QObject {
  Q_OBJECT

 public:
  using QObject::QObject;

  void orbit(QPointF drag);
  void pan(QPointF drag);
  /// The place under `anchor` stays there.
  void zoom(double factor, QPointF anchor);
  void frame(const Eigen::AlignedBox3d& bounds);
  /// As closely as a view of this width over height shows the box, which is turned by `heading`.
  void frame_closely(const Eigen::AlignedBox3d& box, double heading, double aspect);
  /// All but the oblique view are orthographic, until the next orbit. `heading` turns them, in radians.
  void look_from(StandardView view, double heading = 0);
  /// The centre of rotation, which moves to the middle of the view.
  void centre_on(const Eigen::Vector3d& place);

  const Eigen::Vector3d& focus() const { return focus_; }
  /// Columns: right, up, and back towards the eye.
  Eigen::Matrix3d axes() const;
  /// Half of what the shorter side shows at the focus.
  double half_span() const { return half_span_; }
  double distance() const { return half_span_ / std::tan(to_radians(kFieldDegrees / 2)); }
  Eigen::Vector3d eye() const { return focus_ + distance() * axes().col(2); }
  bool is_orthographic() const { return is_orthographic_; }

  /// A move on the screen as one in the plane of the focus.
  Eigen::Vector3d in_world(QPointF offset) const;
  /// Absent behind the eye.
  std::optional<QPointF> on_screen(const Eigen::Vector3d& place) const;
  PickRay ray_through(QPointF offset, double radius) const;
  /// What a view shows that reaches to `corner`.
  Region visible_region(QPointF corner) const;

 Q_SIGNALS:
  /// `dragged` is set while the user's hand is on it, when speed matters more than detail.
  void moved(bool dragged);

 private:
  static constexpr double kFieldDegrees = 30;

  Eigen::Vector3d focus_ = Eigen::Vector3d::Zero();
  double heading_ = to_radians(25);
  /// From straight down.
  double tilt_ = to_radians(45);
  double half_span_ = 1;
  double framed_half_span_ = 1;
  bool is_orthographic_ = false;
};

}  // namespace backsight
