#pragma once

#include <QWidget>

#include "engine/report/plan.hpp"

namespace backsight {

/// The stations and links from above. A click chooses one; dragging a station, and its group with it, says
/// where it roughly stands.
class PlanCanvas : public QWidget {
  Q_OBJECT

 public:
  explicit PlanCanvas(QWidget* parent = nullptr);

  void show_plan(Plan plan, Id chosen_link, Id chosen_station, double metres_per_unit);
  QPointF pixel_of(const Eigen::Vector2d& place) const;
  const Plan& plan() const { return plan_; }
  /// Absent shows all.
  void show_storey(std::optional<size_t> storey);
  std::optional<size_t> storey() const { return storey_; }

  /// Asked when a drag begins: the stations that go along with one.
  std::function<std::vector<Id>(Id scan)> moving_with;

 Q_SIGNALS:
  void link_chosen(Id link);
  void station_chosen(Id scan);
  void nothing_chosen();
  void station_placed(Id scan, double x, double y);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

 private:
  bool is_shown(const Plan::Stand& stand) const {
    return !storey_ || !stand.storey || stand.storey == storey_;
  }
  void drag_by(const Eigen::Vector2d& way);
  double scale() const;
  Eigen::Vector2d place_of(QPointF pixel) const;
  Id link_at(QPointF pixel) const;
  void draw_walls(QPainter& painter) const;
  void draw_ellipses(QPainter& painter) const;
  void draw_links(QPainter& painter) const;
  void draw_stations(QPainter& painter) const;

  Plan plan_;
  Id chosen_link_ = 0;
  Id chosen_station_ = 0;
  double metres_per_unit_ = 1;
  /// Against the view that fits it all.
  double zoom_ = 1;
  Eigen::Vector2d shift_ = Eigen::Vector2d::Zero();
  std::optional<size_t> storey_;
  std::optional<size_t> held_;
  std::vector<Id> dragged_;
  QPointF last_mouse_;
  bool has_dragged_ = false;
};

}  // namespace backsight
