#include "widgets/viewer/cloud_view.hpp"

#include <vtkCamera.h>
#include <vtkRenderer.h>

#include <QMouseEvent>

namespace backsight {

CloudView::CloudView(CameraRig& rig, QWidget* parent) : VtkCanvas(parent), rig_(rig), actors_(renderer()) {
  setFocusPolicy(Qt::ClickFocus);
  setAccessibleName(tr("3D view"));
  setMinimumSize(120, 90);
  moving_.setSingleShot(true);
  moving_.setInterval(250);
  connect(&moving_, &QTimer::timeout, this, qOverload<>(&QWidget::update));
  connect(&rig, &CameraRig::moved, this, [this](bool dragged) {
    if (dragged) moving_.start();
    update();
  });
}

void CloudView::set_content(ViewContent content) {
  content_ = std::move(content);
  content_is_new_ = true;
  update();
}

void CloudView::set_switches(const ViewSwitches& switches) {
  switches_ = switches;
  update();
}

void CloudView::aim_camera() {
  const Eigen::Matrix3d axes = rig_.axes();
  const Eigen::Vector3d eye = rig_.focus() + rig_.distance() * axes.col(2);
  const double tallness = height() / shorter_side();
  vtkCamera& camera = *renderer().GetActiveCamera();
  camera.SetFocalPoint(rig_.focus().data());
  camera.SetPosition(eye.data());
  camera.SetViewUp(axes.col(1).data());
  camera.SetParallelProjection(rig_.is_orthographic() ? 1 : 0);
  camera.SetParallelScale(tallness * rig_.half_span());
  camera.SetViewAngle(2 * to_degrees(std::atan(tallness * rig_.half_span() / rig_.distance())));

  const Eigen::AlignedBox3d bounds = content_.whole_bounds();
  if (bounds.isEmpty()) return;
  const double middle = axes.col(2).dot(eye - bounds.center());
  const double depth = 0.51 * axes.col(2).cwiseAbs().dot(bounds.sizes()) + 0.3 * rig_.half_span();
  const double nearest =
      rig_.is_orthographic() ? middle - depth : std::max(middle - depth, 0.02 * rig_.distance());
  camera.SetClippingRange(nearest, std::max(middle + depth, nearest + depth));
}

void CloudView::paintGL() {
  constexpr double kMovingSeconds = 0.06;
  constexpr double kStillSeconds = 0.5;
  if (std::exchange(content_is_new_, false)) actors_.set_content(content_);
  aim_camera();

  const bool is_moving = moving_.isActive();
  PointBudget& budget = is_moving ? moving_budget_ : still_budget_;
  const size_t allowed = budget.points();
  const SceneActors::Drawn drawn = actors_.arrange(
      switches_, allowed, static_cast<float>(devicePixelRatioF()), shorter_side() / (2 * rig_.half_span()));
  const double seconds = draw_frame();
  const double wanted = (is_moving ? kMovingSeconds : kStillSeconds) / static_cast<double>(view_count_);
  if (drawn.is_upload && seconds > wanted) return;

  budget.learn(drawn.points, seconds, wanted);
  if (!is_moving && !drawn.is_whole && budget.points() > 2 * allowed) update();
}

void CloudView::mousePressEvent(QMouseEvent* event) {
  last_mouse_ = event->position();
  Q_EMIT pressed();
}

void CloudView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF drag = (event->position() - std::exchange(last_mouse_, event->position())) / shorter_side();
  if (event->buttons() == Qt::LeftButton && !event->modifiers().testFlag(Qt::ShiftModifier)) {
    rig_.orbit(drag);
  } else if (event->buttons() != Qt::NoButton) {
    rig_.pan(drag);
  }
}

void CloudView::wheelEvent(QWheelEvent* event) {
  constexpr double kNotch = 120;
  rig_.zoom(std::pow(1.25, event->angleDelta().y() / kNotch),
            (event->position() - QRectF(rect()).center()) / shorter_side());
}

}  // namespace backsight
