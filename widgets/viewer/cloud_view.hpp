#pragma once

#include <QTimer>

#include "widgets/viewer/camera_rig.hpp"
#include "widgets/viewer/point_budget.hpp"
#include "widgets/viewer/scene_actors.hpp"
#include "widgets/viewer/vtk_canvas.hpp"

namespace backsight {

/// Draws a `ViewContent` through a camera rig, and turns the mouse into moves of that rig.
class CloudView : public VtkCanvas {
  Q_OBJECT

 public:
  explicit CloudView(CameraRig& rig, QWidget* parent = nullptr);

  void set_content(ViewContent content);
  void set_switches(const ViewSwitches& switches);
  /// Views that are drawn together share the time of a frame.
  void set_view_count(size_t count) { view_count_ = count; }

 Q_SIGNALS:
  void pressed();

 protected:
  void paintGL() override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

 private:
  void aim_camera();
  double shorter_side() const { return std::max(1, std::min(width(), height())); }

  CameraRig& rig_;
  SceneActors actors_;
  ViewContent content_;
  bool content_is_new_ = false;
  ViewSwitches switches_;
  size_t view_count_ = 1;
  PointBudget moving_budget_{150'000};
  PointBudget still_budget_{450'000};
  /// Runs while the camera is being moved; when it ends, the full picture follows.
  QTimer moving_;

  QPointF last_mouse_;
};

}  // namespace backsight
