#pragma once

#include <QObject>
#include <QPointF>

#include "engine/geometry/pose.hpp"

namespace backsight {

enum class StandardView : uint8_t { kOblique, kTop, kFront, kSide };

/// A turntable camera about z. Views that share one are linked. Screen offsets are in heights of the view's
/// shorter side, with y downwards.
class CameraRig : public QObject {
  Q_OBJECT

 public:
  static constexpr double kFieldDegrees = 30;

  using QObject::QObject;

  void orbit(QPointF drag);
  void pan(QPointF drag);
  /// The place under `anchor`, measured from the middle of the view, stays there.
  void zoom(double factor, QPointF anchor);
  void frame(const Eigen::AlignedBox3d& bounds);
  /// All but the oblique view are orthographic, until the next orbit.
  void look_from(StandardView view);

  const Eigen::Vector3d& focus() const { return focus_; }
  /// Columns: right, up, and back towards the eye.
  Eigen::Matrix3d axes() const;
  /// Half of what the shorter side shows at the focus.
  double half_span() const { return half_span_; }
  double distance() const { return half_span_ / std::tan(to_radians(kFieldDegrees / 2)); }
  bool is_orthographic() const { return is_orthographic_; }

 Q_SIGNALS:
  /// `dragged` is set while the user's hand is on it, when speed matters more than detail.
  void moved(bool dragged);

 private:
  Eigen::Vector3d in_world(QPointF offset) const;

  Eigen::Vector3d focus_ = Eigen::Vector3d::Zero();
  double heading_ = to_radians(25);
  /// From straight down.
  double tilt_ = to_radians(45);
  double half_span_ = 1;
  double framed_half_span_ = 1;
  bool is_orthographic_ = false;
};

}  // namespace backsight
