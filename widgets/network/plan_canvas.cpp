#include "widgets/network/plan_canvas.hpp"

#include <QMouseEvent>
#include <QPainter>

#include "engine/core/units.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

PlanCanvas::PlanCanvas(QWidget* parent) : QWidget(parent) {
  setObjectName("plan");
  setAccessibleName(tr("Plan of the stations"));
  setToolTip(
      plain_tip(tr("Click a link to see its pair. Drag a station that is not aligned to where it roughly "
                   "stands, and it snaps into place. Scroll to zoom; "
                   "double-click to fit.\n"
                   "A dashed link lies on no loop, or was rejected. The blue ellipses show each station's "
                   "accuracy, enlarged.")));
  setAutoFillBackground(true);
  setBackgroundRole(QPalette::Base);
  setMinimumSize(200, 140);
}

void PlanCanvas::show_plan(Plan plan, Id chosen_link, Id chosen_station, double metres_per_unit) {
  if (plan.stands.size() != plan_.stands.size() || has_dragged_) held_.reset();
  plan_ = std::move(plan);
  chosen_link_ = chosen_link;
  chosen_station_ = chosen_station;
  metres_per_unit_ = metres_per_unit;
  update();
}

void PlanCanvas::show_storey(std::optional<size_t> storey) {
  storey_ = storey;
  update();
}

void PlanCanvas::drag_by(const Eigen::Vector2d& way) {
  for (Plan::Stand& stand : plan_.stands) {
    if (std::ranges::count(dragged_, stand.scan) == 0) continue;
    stand.place += way;
    for (Eigen::Vector2d& wall : stand.walls) wall += way;
  }
}

double PlanCanvas::scale() const {
  const Eigen::Vector2d size = plan_.bounds.sizes().cwiseMax(1e-6);
  return zoom_ * std::min((width() - 30) / size.x(), (height() - 30) / size.y());
}

QPointF PlanCanvas::pixel_of(const Eigen::Vector2d& place) const {
  const Eigen::Vector2d offset = (place - plan_.bounds.center() - shift_) * scale();
  return QRectF(rect()).center() + QPointF(offset.x(), -offset.y());
}

Eigen::Vector2d PlanCanvas::place_of(QPointF pixel) const {
  const QPointF offset = (pixel - QRectF(rect()).center()) / scale();
  return plan_.bounds.center() + shift_ + Eigen::Vector2d(offset.x(), -offset.y());
}

void PlanCanvas::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setPen(palette().color(QPalette::PlaceholderText));
  if (plan_.stands.empty()) {
    painter.drawText(rect(), Qt::AlignCenter, tr("The plan appears here"));
    return;
  }
  draw_walls(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(palette().color(QPalette::PlaceholderText));
  const double metres = round_length(70 / scale() * metres_per_unit_);
  const QPointF end(8 + metres / metres_per_unit_ * scale(), height() - 7);
  painter.drawLine(QPointF(8, end.y()), end);
  painter.drawText(end + QPointF(5, 3), tr("%1 m").arg(metres));
  draw_ellipses(painter);
  draw_links(painter);
  painter.setPen(QPen(QColor(0x3d8bfd), 1.5));
  for (const Plan::Target& target : plan_.targets) {
    if (storey_ && target.storey && target.storey != storey_) continue;
    const QPointF at = pixel_of(target.place);
    if (target.is_tie) {
      painter.drawEllipse(at, 2, 2);
    } else if (target.is_check) {
      for (const QPointF& arm : {QPointF(3, 3), QPointF(3, -3)}) painter.drawLine(at - arm, at + arm);
    } else {
      painter.drawPolygon(
          QPolygonF({at + QPointF(0, -5), at + QPointF(5, 0), at + QPointF(0, 5), at + QPointF(-5, 0)}));
    }
  }
  draw_stations(painter);
}

void PlanCanvas::draw_walls(QPainter& painter) const {
  const QPointF middle = pixel_of(plan_.bounds.center());
  const double factor = scale();
  // Walls break up into dots in a large plan.
  const int dot_size = height() > 300 ? 2 : 0;
  const Eigen::Vector2d centre = plan_.bounds.center();
  for (const Plan::Stand& stand : plan_.stands) {
    if (!is_shown(stand)) continue;
    QPolygonF dots;
    for (const Eigen::Vector2d& wall : stand.walls)
      dots << middle + factor * QPointF(wall.x() - centre.x(), centre.y() - wall.y());
    const bool is_unsure = stand.verdict && stand.verdict != Verdict::kAligned;
    painter.setPen(QPen(is_unsure ? verdict_colour(*stand.verdict).darker(130) : QColor(0x7a808a), dot_size));
    painter.drawPoints(dots);
  }
}

void PlanCanvas::draw_ellipses(QPainter& painter) const {
  const double length = plan_.ellipse_scale();
  if (length == 0) return;
  const double pixels = height() > 300 ? 26 : 13;
  const QString key = tr("%1 at 95%").arg(to_text(length_text(length, metres_per_unit_)));
  const QPointF corner(width() - pixels - 6, height() - pixels - 5);
  painter.drawText(QPointF(corner.x() - pixels - 5 - fontMetrics().horizontalAdvance(key), height() - 4),
                   key);
  painter.save();
  painter.setPen(QPen(QColor(0x3d8bfd), 1));
  painter.setBrush(QColor(0x3d, 0x8b, 0xfd, 40));
  painter.drawEllipse(corner, pixels, pixels);
  for (const Plan::Stand& stand : plan_.stands) {
    if (!stand.ellipse || !is_shown(stand)) continue;
    const QPointF at = pixel_of(stand.place);
    painter.setTransform(QTransform().translate(at.x(), at.y()).rotateRadians(-stand.ellipse->radians));
    painter.drawEllipse(QPointF(), pixels * stand.ellipse->major / length,
                        pixels * stand.ellipse->minor / length);
  }
  painter.restore();
}

void PlanCanvas::draw_links(QPainter& painter) const {
  for (const Plan::Line& line : plan_.lines) {
    if (!is_shown(plan_.stands[line.from]) || !is_shown(plan_.stands[line.to])) continue;
    const QLineF ends(pixel_of(plan_.stands[line.from].place), pixel_of(plan_.stands[line.to].place));
    if (line.link == chosen_link_) {
      painter.setPen(QPen(palette().color(QPalette::Text), 6, Qt::SolidLine, Qt::RoundCap));
      painter.drawLine(ends);
    }
    const bool is_off = line.state == LinkState::kDisabled;
    painter.setPen(
        QPen(is_off ? palette().color(QPalette::PlaceholderText) : verdict_colour(line.verdict),
             line.link == chosen_link_ ? 3 : 1.5,
             is_off ? Qt::DotLine : (line.state == LinkState::kChecked ? Qt::SolidLine : Qt::DashLine)));
    painter.drawLine(ends);
  }
}

void PlanCanvas::draw_stations(QPainter& painter) const {
  std::vector<std::reference_wrapper<const Plan::Stand>> shown;
  std::ranges::copy_if(plan_.stands, std::back_inserter(shown), [&](const Plan::Stand& stand) {
    return is_shown(stand) && QRectF(rect()).contains(pixel_of(stand.place));
  });
  const double radius = shown.size() > 40 ? 3.5 : 6;
  const auto box_of = [&](const Plan::Stand& stand) {
    return QRectF(pixel_of(stand.place) - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
  };
  const std::array signs = {verdict_icon(Verdict::kAligned).pixmap(32),
                            verdict_icon(Verdict::kDoubtful).pixmap(32),
                            verdict_icon(Verdict::kFailed).pixmap(32)};
  QList<QRectF> taken;
  for (const Plan::Stand& stand : shown) {
    const QRectF box = taken.emplace_back(box_of(stand));
    painter.setPen(QPen(palette().color(QPalette::Text), 1.5));
    painter.setBrush(Qt::NoBrush);
    if (stand.scan == chosen_station_) painter.drawEllipse(box.marginsAdded({4, 4, 4, 4}));
    if (stand.is_locked) painter.drawRect(box.marginsAdded({2, 2, 2, 2}));
    painter.setBrush(palette().placeholderText());
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    if (stand.verdict)
      painter.drawPixmap(box.marginsAdded({1, 1, 1, 1}).toRect(),
                         signs.at(static_cast<size_t>(*stand.verdict)));
    if (!stand.verdict) painter.drawEllipse(box.marginsRemoved({1, 1, 1, 1}));
  }
  QFont small = font();
  small.setPointSizeF(0.88 * small.pointSizeF());
  painter.setFont(small);
  constexpr size_t kMostNamed = 150;
  if (shown.size() > kMostNamed) return;
  for (const Plan::Stand& stand : shown) {
    const QString name = painter.fontMetrics().elidedText(to_text(stand.name), Qt::ElideLeft, 110);
    const QRectF box = box_of(stand);
    QRectF label({}, painter.fontMetrics().size(Qt::TextSingleLine, name));
    for (const double side : {-1.0, 1.0}) {
      label.moveCenter(box.center() + QPointF(0, side * (radius + 1 + label.height() / 2)));
      if (std::any_of(taken.begin(), taken.end(),
                      [&](const QRectF& other) { return other.intersects(label); }))
        continue;
      QColor ground = palette().color(QPalette::Base);
      ground.setAlpha(190);
      painter.fillRect(label, ground);
      painter.drawText(taken.emplace_back(label), Qt::AlignCenter, name);
      break;
    }
  }
}

Id PlanCanvas::link_at(QPointF pixel) const {
  const Eigen::Vector2d place = place_of(pixel);
  double nearest = 7 / scale();
  Id found = 0;
  for (const Plan::Line& line : plan_.lines) {
    if (!is_shown(plan_.stands[line.from]) || !is_shown(plan_.stands[line.to])) continue;
    const Eigen::Vector2d from = plan_.stands[line.from].place;
    const Eigen::Vector2d way = plan_.stands[line.to].place - from;
    const double distance =
        (from + std::clamp((place - from).dot(way) / way.squaredNorm(), 0.0, 1.0) * way - place).norm();
    if (!(distance <= nearest)) continue;
    nearest = distance;
    found = line.link;
  }
  return found;
}

void PlanCanvas::mousePressEvent(QMouseEvent* event) {
  last_mouse_ = event->position();
  has_dragged_ = false;
  held_.reset();
  double nearest = 8;
  for (size_t i = 0; i < plan_.stands.size() && event->button() == Qt::LeftButton; ++i) {
    if (!is_shown(plan_.stands[i])) continue;
    const double distance = QLineF(pixel_of(plan_.stands[i].place), last_mouse_).length();
    if (distance < nearest) held_ = i;
    nearest = std::min(nearest, distance);
  }
}

void PlanCanvas::mouseMoveEvent(QMouseEvent* event) {
  if (plan_.stands.empty() || (!has_dragged_ && (event->position() - last_mouse_).manhattanLength() < 6))
    return;
  if (!std::exchange(has_dragged_, true) && held_) dragged_ = moving_with(plan_.stands[*held_].scan);
  // A station that links hold is not to be moved by a slip of the hand.
  if (held_ && (plan_.stands[*held_].is_locked || plan_.stands[*held_].verdict == Verdict::kAligned))
    held_.reset();
  if (held_) {
    drag_by(place_of(event->position()) - plan_.stands[*held_].place);
  } else {
    shift_ += place_of(last_mouse_) - place_of(event->position());
  }
  last_mouse_ = event->position();
  update();
}

void PlanCanvas::mouseReleaseEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton || plan_.stands.empty()) return;
  if (const std::optional<size_t> held = std::exchange(held_, {})) {
    const Plan::Stand stand = plan_.stands[*held];
    if (has_dragged_) Q_EMIT station_placed(stand.scan, stand.place.x(), stand.place.y());
    Q_EMIT station_chosen(stand.scan);
  } else if (const Id link = link_at(event->position()); link != 0 && !has_dragged_) {
    Q_EMIT link_chosen(link);
  } else if (!has_dragged_) {
    Q_EMIT nothing_chosen();
  }
}

void PlanCanvas::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  has_dragged_ = true;
  zoom_ = 1;
  shift_.setZero();
  update();
}

void PlanCanvas::wheelEvent(QWheelEvent* event) {
  if (plan_.stands.empty()) return;
  const Eigen::Vector2d anchored = place_of(event->position());
  zoom_ = std::clamp(zoom_ * std::pow(1.25, event->angleDelta().y() / 120.0), 0.2, 1000.0);
  shift_ += anchored - place_of(event->position());
  update();
}

}  // namespace backsight

#include "moc_plan_canvas.cpp"
