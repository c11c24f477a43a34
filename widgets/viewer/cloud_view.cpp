#include "widgets/viewer/cloud_view.hpp"

#include <vtkCamera.h>
#include <vtkRenderer.h>

#include <QApplication>
#include <QMouseEvent>

namespace backsight {
namespace {

bool draw_alike(const CloudItem& first, const CloudItem& second) {
  return first.legend == second.legend && first.cloud == second.cloud && first.painted == second.painted &&
         first.detail == second.detail && first.world_from_file.matrix() == second.world_from_file.matrix();
}

}  // namespace

CloudView::CloudView(CameraRig& rig, QWidget* parent) : VtkCanvas(parent), rig_(rig), actors_(renderer()) {
  setFocusPolicy(Qt::StrongFocus);
  setAccessibleName(tr("3D view"));
  setAccessibleDescription(tr("The arrow keys rotate the view, and with Shift pan it. Plus and minus zoom."));
  setMinimumSize(120, 90);
  moving_.setSingleShot(true);
  moving_.setInterval(250);
  connect(&moving_, &QTimer::timeout, this, &CloudView::start_over);
  connect(&rig, &CameraRig::moved, this, [this](bool is_dragged) {
    if (is_dragged) hurry();
    start_over();
  });
}

void CloudView::start_over() {
  is_outdated_ = true;
  update();
}

void CloudView::show_content(const ViewContent& content, const ViewSwitches& switches) {
  const bool is_same = content.origin == content_.origin && content.markup == content_.markup &&
                       std::equal(content.clouds.begin(), content.clouds.end(), content_.clouds.begin(),
                                  content_.clouds.end(), draw_alike);
  if (is_same && switches == switches_) return;
  content_is_new_ |= !is_same;
  content_ = content;
  switches_ = switches;
  start_over();
}

void CloudView::warm_up() {
  if (!content_.clouds.empty()) return;
  const Points points = {Point::Zero(), Point::Constant(0.1F)};
  const auto preview = std::make_shared<Preview>(
      Preview{points, {0, 0, 0}, {points[0], points[1]}, {points[0], points[1]}, {}});
  ViewContent content;
  content.clouds.resize(2, {{"warm-up", "", Qt::white}, preview});
  content.clouds[1].painted = std::make_shared<PaintedPoints>(PaintedPoints{points, std::vector<Rgb>(2)});
  content.markup = {{content.clouds[0].legend, points}, {content.clouds[0].legend, points, true, 1}};
  show_content(content, {});
  grabFramebuffer();
  show_content({}, {});
}

void CloudView::aim_camera() {
  const Eigen::Matrix3d axes = rig_.axes();
  const Eigen::Vector3d eye = rig_.eye();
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
  constexpr double kPassSeconds = 0.03;
  constexpr size_t kStillPoints = 2'000'000;
  if (std::exchange(content_is_new_, false)) actors_.set_content(content_);
  const bool is_moving = moving_.isActive();
  const bool begins = std::exchange(is_outdated_, false);
  if (begins) {
    aim_camera();
    if (!is_moving) budget_.expect_another_picture();
    const size_t most_points =
        is_moving ? budget_.points()
                  : std::max(switches_.is_sparing ? 0 : kStillPoints / view_count_, 4 * budget_.points());
    actors_.begin_picture(switches_, most_points, static_cast<float>(devicePixelRatioF()),
                          shorter_side() / (2 * rig_.half_span()));
  }
  const SceneActors::Pass pass = actors_.next_pass(budget_.points());
  const double seconds = draw_frame(begins);
  const double wanted = kPassSeconds / static_cast<double>(view_count_);
  if (!pass.is_upload || !is_moving || seconds < wanted) budget_.learn(pass.cost, seconds, wanted);
  // Through the event loop, so that input comes first.
  if (!is_moving && !actors_.is_complete()) QTimer::singleShot(1, this, qOverload<>(&QWidget::update));
  Q_EMIT frame_drawn();
}

void CloudView::mousePressEvent(QMouseEvent* event) {
  last_mouse_ = event->position();
  has_dragged_ = false;
  Q_EMIT pressed();
}

void CloudView::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons() == Qt::NoButton ||
      (!has_dragged_ && (event->position() - last_mouse_).manhattanLength() < 4))
    return;
  has_dragged_ = true;
  const QPointF from = offset_of(std::exchange(last_mouse_, event->position()));
  const QPointF to = offset_of(event->position());
  const bool is_left = event->buttons() == Qt::LeftButton;
  if (is_left && (drag_ == Drag::kIsPassedOn || event->modifiers().testFlag(Qt::ControlModifier))) {
    hurry();
    Q_EMIT dragged(from, to, event->modifiers());
  } else if (is_left && !event->modifiers().testFlag(Qt::ShiftModifier) &&
             !(rig_.is_orthographic() && switches_.is_sliced)) {
    rig_.orbit(to - from);
  } else {
    rig_.pan(to - from);
  }
}

void CloudView::mouseReleaseEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return;
  if (has_dragged_) {
    Q_EMIT drag_ended();
  } else {
    Q_EMIT clicked(offset_of(event->position()));
  }
}

void CloudView::mouseDoubleClickEvent(QMouseEvent* event) {
  // The release that follows is no second click.
  has_dragged_ = true;
  last_mouse_ = event->position();
  if (event->button() == Qt::LeftButton) Q_EMIT double_clicked(offset_of(event->position()));
}

void CloudView::wheelEvent(QWheelEvent* event) {
  constexpr double kNotch = 120;
  rig_.zoom(std::pow(1.25, event->angleDelta().y() / kNotch), offset_of(event->position()));
}

void CloudView::keyPressEvent(QKeyEvent* event) {
  const auto is = [&](Qt::Key key) { return event->key() == key ? 1 : 0; };
  const QPointF step =
      0.04 * QPointF(is(Qt::Key_Right) - is(Qt::Key_Left), is(Qt::Key_Down) - is(Qt::Key_Up));
  if (is(Qt::Key_Plus) + is(Qt::Key_Equal) + is(Qt::Key_Minus) > 0) {
    rig_.zoom(is(Qt::Key_Minus) > 0 ? 0.8 : 1.25, {});
  } else if (is(Qt::Key_Return) + is(Qt::Key_Enter) > 0) {
    Q_EMIT clicked({});
  } else if (step.isNull()) {
    event->ignore();
  } else if (event->modifiers().testFlag(Qt::ShiftModifier)) {
    rig_.pan(step);
  } else {
    rig_.orbit(step);
  }
}

}  // namespace backsight

#include "moc_cloud_view.cpp"
