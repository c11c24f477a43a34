#include "widgets/sequence/map_canvas.hpp"

#include <QPainter>
#include <QToolTip>

#include "engine/report/plan.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {
namespace {

constexpr QRgb kMapGround = 0xff13151a;
constexpr QRgb kMapInk = 0xffe8eaee;
constexpr QRgb kPathColour = 0xff3d8bfd;
constexpr QRgb kClosureColour = 0xff30d0a0;
constexpr QRgb kReferenceColour = 0xffb080e0;

}  // namespace

MapCanvas::MapCanvas(QWidget* parent) : QWidget(parent) {
  setObjectName("sequence-map");
  setAccessibleName(tr("Map and trajectory"));
}

void MapCanvas::show_run(const std::shared_ptr<const SequenceRun>& run, const std::vector<Pose>& reference,
                         const QString& hint) {
  hint_ = hint;
  update();
  run_ = run;
  if (!run) return;
  const GreyImage& image = run->occupancy.image;
  const auto width = static_cast<int>(image.width);
  QImage indexed(image.pixels.data(), width, static_cast<int>(image.height), width, QImage::Format_Indexed8);
  QList<QRgb> colours(256, kMapGround);
  colours[OccupancyMap::kOccupied] = kMapInk;
  colours[OccupancyMap::kFree] = 0xff30343d;
  indexed.setColorTable(colours);
  grid_ = indexed.convertToFormat(QImage::Format_RGB32);
  const auto pixel_of = [&](const Pose& pose) {
    const Eigen::Vector2d pixel = run->occupancy.pixel_of(pose.translation());
    return QPointF(pixel.x(), pixel.y());
  };
  path_.clear();
  reference_.clear();
  for (const FrameOutcome& frame : run->trajectory.frames) path_ << pixel_of(frame.world_from_scan);
  for (const Pose& pose : reference) reference_ << pixel_of(reference.front().inverse() * pose);
  zoom_ = 1;
  shift_ = {};
}

QTransform MapCanvas::screen_from_map() const {
  const double scale = zoom_ * std::min(1.0 * width() / grid_.width(), 1.0 * height() / grid_.height());
  return QTransform::fromTranslate(width() / 2.0 + shift_.x(), height() / 2.0 + shift_.y())
      .scale(scale, scale)
      .translate(-grid_.width() / 2.0, -grid_.height() / 2.0);
}

void MapCanvas::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), kMapGround);
  if (!run_) {
    painter.setPen(kMapInk);
    painter.drawText(rect().marginsRemoved({40, 0, 40, 0}), Qt::AlignCenter | Qt::TextWordWrap, hint_);
    return;
  }
  const QTransform view = screen_from_map();
  painter.setRenderHint(QPainter::SmoothPixmapTransform, view.m11() < 2);
  painter.drawImage(view.mapRect(QRectF(grid_.rect())), grid_);
  painter.setRenderHint(QPainter::Antialiasing);
  // Wider pens take a slow path through Qt for so long a line.
  painter.setPen(QPen(QColor(kReferenceColour), 1));
  painter.drawPolyline(view.map(reference_));
  const QPolygonF path = view.map(path_);
  painter.setPen(QPen(QColor(kPathColour), 1));
  for (const QPointF& offset : {QPointF(0, 0), QPointF(0.7, 0.7)})
    painter.drawPolyline(path.translated(offset));
  painter.setPen(QPen(QColor(kClosureColour), 2));
  for (const Closure& closure : run_->trajectory.closures) {
    if (closure.is_disabled) continue;
    const QPointF later = path[static_cast<qsizetype>(closure.later)];
    painter.drawLine(later, path[static_cast<qsizetype>(closure.earlier)]);
    painter.drawEllipse(later, 4, 4);
  }
  for (const Verdict verdict : {Verdict::kDoubtful, Verdict::kFailed}) {
    const int side = verdict == Verdict::kFailed ? 11 : 7;
    const QPixmap sign = verdict_icon(verdict).pixmap(side);
    for (int i = 0; i < path.size(); ++i) {
      if (run_->trajectory.frames[i].verdict == verdict)
        painter.drawPixmap(path[i] - QPointF(side, side) / 2, sign);
    }
  }
  draw_legend(painter);
}

void MapCanvas::draw_legend(QPainter& painter) const {
  const int row = fontMetrics().height() + 2;
  QList<std::pair<QIcon, QString>> entries = {{swatch_icon(kPathColour), tr("Trajectory")},
                                              {verdict_icon(Verdict::kDoubtful), tr("Doubtful step")},
                                              {verdict_icon(Verdict::kFailed), tr("Failed step")}};
  if (!reference_.empty()) entries.insert(1, {swatch_icon(kReferenceColour), tr("Reference")});
  if (!run_->trajectory.closures.empty())
    entries.insert(1, {swatch_icon(kClosureColour), tr("Loop closure")});
  const int top = height() - row * static_cast<int>(entries.size()) - 12;
  painter.fillRect(4, top - 4, 22 * fontMetrics().averageCharWidth() + row, height() - top,
                   QColor(20, 22, 27, 215));
  painter.setPen(kMapInk);
  for (int i = 0; i < entries.size(); ++i) {
    entries[i].first.paint(&painter, 12, top + i * row + 2, row - 4, row - 4);
    painter.drawText(QRect(16 + row, top + i * row, width(), row), Qt::AlignVCenter, entries[i].second);
  }
  const double metres_per_pixel =
      run_->occupancy.cell * run_->occupancy.metres_per_unit / screen_from_map().m11();
  const double metres = round_length(120 * metres_per_pixel);
  const QRectF bar(width() - 16 - metres / metres_per_pixel, height() - 14 - row, metres / metres_per_pixel,
                   row);
  painter.drawLine(bar.bottomLeft(), bar.bottomRight());
  painter.drawText(bar, Qt::AlignCenter | Qt::TextDontClip, tr("%1 m").arg(metres));
}

bool MapCanvas::event(QEvent* event) {
  if (event->type() != QEvent::ToolTip || !run_) return QWidget::event(event);
  const auto* const help = static_cast<QHelpEvent*>(event);
  const QPolygonF path = screen_from_map().map(path_);
  const auto distance = [&](const QPointF& place) { return QLineF(place, help->pos()).length(); };
  const auto nearest = std::ranges::min_element(path, {}, distance);
  const FrameOutcome& frame = run_->trajectory.frames[nearest - path.begin()];
  QString text = tr("Frame %1: %2").arg(nearest - path.begin() + 1).arg(verdict_word(frame.verdict));
  if (!frame.reasons.empty()) text += "\n" + to_text(frame.reasons.front().text);
  QToolTip::showText(help->globalPos(), distance(*nearest) < 10 ? plain_tip(text) : QString(), this);
  return true;
}

void MapCanvas::mouseMoveEvent(QMouseEvent* event) {
  shift_ += event->position() - std::exchange(last_mouse_, event->position());
  update();
}

void MapCanvas::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  zoom_ = 1;
  shift_ = {};
  update();
}

void MapCanvas::wheelEvent(QWheelEvent* event) {
  if (!run_) return;
  const QPointF anchored = screen_from_map().inverted().map(event->position());
  zoom_ = std::clamp(zoom_ * std::pow(1.25, event->angleDelta().y() / 120.0), 0.5, 100.0);
  shift_ += event->position() - screen_from_map().map(anchored);
  update();
}

}  // namespace backsight

#include "moc_map_canvas.cpp"
