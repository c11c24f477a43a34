#include "widgets/panorama/panorama_view.hpp"

#include <QMouseEvent>
#include <QPainter>

namespace backsight {
namespace {

constexpr double kNeighbourRadius = 11;
const QColor kTagGround(16, 18, 22, 200);

}  // namespace

PanoramaView::PanoramaView(QWidget* parent) : QWidget(parent) {
  setAccessibleName(tr("Panorama of a station"));
  setAttribute(Qt::WA_OpaquePaintEvent);
  setMouseTracking(true);
  setMinimumSize(160, 120);
}

void PanoramaView::set_gaze(Gaze gaze) {
  const double widest = gaze.is_flat ? std::max(1.0, 2.0 * height() / std::max(1, width())) * std::numbers::pi
                                     : to_radians(110);
  gaze.field = std::clamp(gaze.field, to_radians(1), widest);
  gaze.pitch = std::clamp(gaze.pitch, -std::numbers::pi / 2, std::numbers::pi / 2);
  gaze_ = gaze;
  Q_EMIT picture_wanted();
}

void PanoramaView::show_image(QImage image, const Gaze& of_gaze) {
  image_ = std::move(image);
  drawn_gaze_ = of_gaze;
  update();
}

void PanoramaView::show_scenery(Scenery scenery) {
  scenery_ = std::move(scenery);
  setCursor(scenery_.takes_clicks ? Qt::CrossCursor : Qt::ArrowCursor);
  update();
}

Eigen::Vector2d PanoramaView::offset_at(QPointF pixel) const {
  return Eigen::Vector2d(pixel.x() - width() / 2.0, height() / 2.0 - pixel.y()) / height();
}

std::optional<QPointF> PanoramaView::pixel_of(const Eigen::Vector3d& ray) const {
  const std::optional<Eigen::Vector2d> offset = drawn_gaze_.offset_of(ray);
  if (!offset) return std::nullopt;
  return QPointF(width() / 2.0 + offset->x() * height(), height() / 2.0 - offset->y() * height());
}

int PanoramaView::neighbour_at(QPointF pixel) const {
  for (const auto& [scan, marker] : scenery_.neighbours) {
    if (const std::optional<QPointF> at = pixel_of(marker.place);
        at && QLineF(*at, pixel).length() < kNeighbourRadius + 2)
      return scan;
  }
  return 0;
}

void PanoramaView::draw_tag(QPainter& painter, QPointF corner, const QString& text,
                            QList<QRectF>& taken) const {
  QRectF box = fontMetrics()
                   .boundingRect({0, 0, std::max(140, width() - 30), 0}, Qt::TextWordWrap, text)
                   .marginsAdded({6, 3, 7, 3});
  box.moveTopLeft({std::max(0.0, std::min(corner.x(), width() - box.width() - 8)),
                   std::max(0.0, std::min(corner.y(), height() - box.height() - 8))});
  if (text.isEmpty() ||
      std::ranges::any_of(taken, [&](const QRectF& other) { return other.intersects(box); }))
    return;
  painter.setPen(Qt::NoPen);
  painter.setBrush(kTagGround);
  painter.drawRoundedRect(taken.emplace_back(box), 4, 4);
  painter.setPen(Qt::white);
  painter.drawText(box.marginsRemoved({6, 3, 5, 2}), Qt::TextWordWrap, text);
}

void PanoramaView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), QColor(0x13151a));
  painter.drawImage(rect(), image_);
  painter.setRenderHint(QPainter::Antialiasing);
  QList<QRectF> taken;
  draw_tag(painter, {8, 8}, scenery_.caption, taken);
  draw_tag(painter, {8, static_cast<double>(height())}, scenery_.hint, taken);
  if (image_.isNull()) return;
  const auto draw_marker = [&](const Marker& marker, double radius, const QBrush& fill) {
    const std::optional<QPointF> at = pixel_of(marker.place);
    if (!at || !QRectF(rect()).contains(*at)) return;
    painter.setBrush(fill);
    for (const QPen& pen : {QPen(kTagGround, 4), QPen(marker.colour, 1.8)}) {
      painter.setPen(pen);
      painter.drawEllipse(*at, radius, radius);
      if (const std::optional<QPointF> from = marker.from ? pixel_of(*marker.from) : std::nullopt)
        painter.drawLine(*from, *at);
    }
    draw_tag(painter, *at + QPointF(radius + 2, -radius - 20), marker.label, taken);
  };
  for (const Marker& marker : scenery_.markers) draw_marker(marker, 7, Qt::NoBrush);
  for (const auto& neighbour : scenery_.neighbours)
    draw_marker(neighbour.second, kNeighbourRadius, QColor(255, 255, 255, 60));
}

void PanoramaView::resizeEvent(QResizeEvent* /*event*/) {
  Q_EMIT picture_wanted();
}

void PanoramaView::mousePressEvent(QMouseEvent* event) {
  last_mouse_ = event->position();
  has_dragged_ = false;
}

void PanoramaView::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons() == Qt::NoButton) {
    if (!scenery_.takes_clicks)
      setCursor(neighbour_at(event->position()) != 0 ? Qt::PointingHandCursor : Qt::ArrowCursor);
    return;
  }
  if (!has_dragged_ && (event->position() - last_mouse_).manhattanLength() < 5) return;
  has_dragged_ = true;
  // The scene follows the hand.
  const QPointF turn =
      (event->position() - std::exchange(last_mouse_, event->position())) * gaze_.field / height();
  set_gaze({gaze_.heading + turn.x(), gaze_.pitch + turn.y(), gaze_.field, gaze_.is_flat});
}

void PanoramaView::mouseReleaseEvent(QMouseEvent* event) {
  if (has_dragged_ || event->button() != Qt::LeftButton) return;
  if (const int scan = neighbour_at(event->position()); scan != 0) {
    Q_EMIT neighbour_clicked(scan);
  } else if (scenery_.takes_clicks) {
    Q_EMIT ray_clicked(drawn_gaze_.ray_at(offset_at(event->position())));
  }
}

void PanoramaView::wheelEvent(QWheelEvent* event) {
  const double factor = std::pow(0.8, event->angleDelta().y() / 120.0);
  // What lies under the mouse stays about there.
  const Eigen::Vector2d turn = offset_at(event->position()) *
                               (gaze_.field - std::max(gaze_.field * factor, to_radians(1))) *
                               (factor < 1 ? 1 : 0);
  set_gaze({gaze_.heading - turn.x(), gaze_.pitch + turn.y(), gaze_.field * factor, gaze_.is_flat});
}

}  // namespace backsight

#include "moc_panorama_view.cpp"
