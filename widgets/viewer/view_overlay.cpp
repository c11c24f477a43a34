#include "widgets/viewer/view_overlay.hpp"

#include <QEvent>
#include <QPainter>

#include "engine/report/plan.hpp"

namespace backsight {
namespace {

const QColor kOverlayGround(20, 22, 27, 215);
const QColor kOverlayInk(0xe8eaee);

}  // namespace

ViewOverlay::ViewOverlay(CameraRig& rig, QWidget* view) : QWidget(view), rig_(rig) {
  setObjectName("overlay");
  setAttribute(Qt::WA_TransparentForMouseEvents);
  view->installEventFilter(this);
  connect(&rig, &CameraRig::moved, this, [this] {
    setAccessibleDescription(scale_bar().second);
    update();
  });
}

void ViewOverlay::show_content(const ViewContent& content) {
  content_ = content;
  update();
}

bool ViewOverlay::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() == QEvent::Resize) resize(parentWidget()->size());
  return false;
}

void ViewOverlay::paintEvent(QPaintEvent* /*event*/) {
  if (content_.clouds.empty()) return;
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  draw_markers(painter);
  draw_axes(painter);
  draw_scale_bar(painter);
  draw_colour_bar(painter);
  draw_tag(painter, {width() - 8.0, 8}, Qt::AlignRight | Qt::AlignTop, content_.hint);
}

/// `side` says which corner or edge of the tag lies at `anchor`.
void ViewOverlay::draw_tag(QPainter& painter, QPointF anchor, Qt::Alignment side, const QString& text) const {
  if (text.isEmpty()) return;
  constexpr int kFlags = Qt::TextWordWrap;
  QRectF box = fontMetrics()
                   .boundingRect({0, 0, std::max(180, width() * 3 / 5), 0}, kFlags, text)
                   .marginsAdded({6, 3, 7, 3});
  box.moveLeft(anchor.x() - (side.testFlag(Qt::AlignRight)
                                 ? box.width()
                                 : (side.testFlag(Qt::AlignHCenter) ? box.width() / 2 : 0)));
  box.moveTop(anchor.y() - (side.testFlag(Qt::AlignBottom) ? box.height() : 0));
  box.moveLeft(std::max(0.0, std::min(box.left(), width() - box.width())));
  box.moveTop(std::max(0.0, box.top()));
  painter.setPen(Qt::NoPen);
  painter.setBrush(kOverlayGround);
  painter.drawRoundedRect(box, 4, 4);
  painter.setPen(kOverlayInk);
  painter.drawText(box.marginsRemoved({6, 3, 5, 2}), kFlags, text);
}

void ViewOverlay::draw_axes(QPainter& painter) const {
  constexpr std::array<QRgb, 3> kColours = {0xff6b6b, 0x7ed957, 0x6ba8ff};
  constexpr double kLength = 22;
  const QPointF centre(width() - 42, height() - 42);
  for (int axis = 0; axis < 3; ++axis) {
    const QPointF way(rig_.axes()(axis, 0), -rig_.axes()(axis, 1));
    if (way.manhattanLength() < 0.1) continue;
    painter.setPen(QPen(QColor(kColours[axis]), 2));
    painter.drawLine(centre, centre + kLength * way);
    const QPointF tip = centre + kLength * way + 9 * way / std::hypot(way.x(), way.y());
    painter.drawText(QRectF(tip - QPointF(8, 8), QSizeF(16, 16)), Qt::AlignCenter,
                     QString(QChar("XYZ"[axis])));
  }
}

std::pair<double, QString> ViewOverlay::scale_bar() const {
  if (!rig_.is_orthographic() || shorter_side() < 1) return {};
  const double metres_per_pixel = 2 * rig_.half_span() / shorter_side() * content_.metres_per_unit;
  const double metres = round_length(std::min(160.0, width() / 4.0) * metres_per_pixel);
  return {metres / metres_per_pixel, metres < 1 ? tr("%1 mm").arg(1000 * metres) : tr("%1 m").arg(metres)};
}

void ViewOverlay::draw_scale_bar(QPainter& painter) const {
  const auto [length, words] = scale_bar();
  if (words.isEmpty()) return;
  const QPointF right(width() - 92, height() - 12);
  const std::array<QPointF, 4> bracket = {right - QPointF(length, 6), right - QPointF(length, 0), right,
                                          right - QPointF(0, 6)};
  for (const QPen& pen : {QPen(kOverlayGround, 5), QPen(kOverlayInk, 1.5)}) {
    painter.setPen(pen);
    painter.drawPolyline(bracket.data(), bracket.size());
  }
  draw_tag(painter, right - QPointF(length / 2, 5), Qt::AlignHCenter | Qt::AlignBottom, words);
}

void ViewOverlay::draw_colour_bar(QPainter& painter) const {
  const ColourBar& bar = content_.colour_bar;
  if (bar.colours.empty()) return;
  const double line = fontMetrics().height();
  int text_width = fontMetrics().horizontalAdvance(bar.title) - 20;
  for (const auto& tick : bar.ticks)
    text_width = std::max(text_width, fontMetrics().horizontalAdvance(tick.second));
  QRectF frame(0, 0, text_width + 38, std::min(14 * line, height() - 150.0));
  frame.moveTopRight({width() - 8.0, (height() - frame.height()) / 2 - 10});
  painter.setPen(Qt::NoPen);
  painter.setBrush(kOverlayGround);
  painter.drawRoundedRect(frame, 5, 5);
  const QRectF strip(frame.left() + 8, frame.top() + 2 * line, 14, frame.height() - 2.9 * line);
  const double step = strip.height() / static_cast<double>(bar.colours.size());
  for (size_t i = 0; i < bar.colours.size(); ++i) {
    const Rgb& colour = bar.colours[i];
    painter.fillRect(
        QRectF(strip.left(), strip.bottom() - step * static_cast<double>(i + 1), strip.width(), step + 1),
        QColor(colour[0], colour[1], colour[2]));
  }
  painter.setPen(kOverlayInk);
  painter.drawText(QPointF(strip.left(), frame.top() + 1.1 * line), bar.title);
  for (const auto& [share, text] : bar.ticks)
    painter.drawText(
        QRectF(strip.right() + 7, strip.bottom() - share * strip.height() - line / 2, text_width + 4, line),
        Qt::AlignVCenter, text);
}

void ViewOverlay::draw_markers(QPainter& painter) const {
  const auto pixel_of = [&](const Eigen::Vector3d& place) -> std::optional<QPointF> {
    const std::optional<QPointF> offset = rig_.on_screen(place - content_.origin);
    if (!offset || offset->manhattanLength() > 1000) return std::nullopt;
    return QRectF(rect()).center() + *offset * shorter_side();
  };
  QList<QPointF> labelled;
  for (const Marker& marker : content_.markers) {
    const std::optional<QPointF> at = pixel_of(marker.place);
    if (!at || marker.is_repeated) continue;
    painter.setBrush(Qt::NoBrush);
    for (const QPen& pen : {QPen(kOverlayGround, 4), QPen(marker.colour, 1.8)}) {
      painter.setPen(pen);
      painter.drawEllipse(*at, 5, 5);
      if (const std::optional<QPointF> from = marker.from ? pixel_of(*marker.from) : std::nullopt)
        painter.drawLine(*from, *at);
    }
    // Targets come by the dozen, and their names would hide the scans.
    const auto is_near = [&](QPointF other) {
      return std::abs(other.x() - at->x()) < 46 && std::abs(other.y() - at->y()) < 24;
    };
    if (marker.scan != 0 && std::ranges::any_of(labelled, is_near)) continue;
    labelled << *at;
    if (rect().contains(at->toPoint()))
      draw_tag(painter, *at + QPointF(8, -8), Qt::AlignLeft | Qt::AlignBottom, marker.label);
  }
}

}  // namespace backsight

#include "moc_view_overlay.cpp"
