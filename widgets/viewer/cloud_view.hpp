#pragma once

#include <QTimer>

#include "widgets/viewer/camera_rig.hpp"
#include "widgets/viewer/point_budget.hpp"
#include "widgets/viewer/scene_actors.hpp"
#include "widgets/viewer/vtk_canvas.hpp"

namespace backsight {

/// Draws a `ViewContent` through a camera rig, and turns the mouse and the keys into moves of that rig.
/// Offsets are the rig's.
class CloudView : public VtkCanvas {
  Q_OBJECT

 public:
  /// What a drag with the left button does.
  enum class Drag : uint8_t { kOrbits, kIsPassedOn };

  explicit CloudView(CameraRig& rig, QWidget* parent = nullptr);

  void show_content(const ViewContent& content, const ViewSwitches& switches);
  /// Views that are drawn together share the time of a frame.
  void set_view_count(size_t count) { view_count_ = count; }
  /// With Ctrl held a drag is always passed on.
  void set_drag(Drag drag) { drag_ = drag; }
  /// Draws coarsely for a moment, as while the camera moves.
  void hurry() { moving_.start(); }
  /// Makes the renderer compile its programs now, when no one is waiting for a picture.
  void warm_up();

  /// Whether the picture has all its points.
  bool is_settled() const { return !is_outdated_ && !moving_.isActive() && actors_.is_complete(); }
  double shorter_side() const { return std::max(1, std::min(width(), height())); }
  QPointF offset_of(QPointF position) const { return (position - QRectF(rect()).center()) / shorter_side(); }

 Q_SIGNALS:
  void pressed();
  void clicked(QPointF offset);
  void double_clicked(QPointF offset);
  void dragged(QPointF from, QPointF to, Qt::KeyboardModifiers modifiers);
  void drag_ended();
  void frame_drawn();

 protected:
  void paintGL() override;
  void resizeGL(int /*width*/, int /*height*/) override { is_outdated_ = true; }
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  void aim_camera();
  void start_over();

  CameraRig& rig_;
  SceneActors actors_;
  ViewContent content_;
  bool content_is_new_ = false;
  bool is_outdated_ = true;
  ViewSwitches switches_;
  size_t view_count_ = 1;
  PointBudget budget_{60'000};
  /// Runs while the camera is being moved; when it ends, the full picture follows.
  QTimer moving_;

  Drag drag_ = Drag::kOrbits;
  QPointF last_mouse_;
  bool has_dragged_ = false;
};

}  // namespace backsight
