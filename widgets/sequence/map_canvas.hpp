#pragma once

#include <QImage>
#include <QMouseEvent>
#include <QWidget>

#include "engine/workflow/odometry.hpp"

namespace backsight {

/// The trajectory over its occupancy grid. Dragging moves it, and the wheel zooms.
class MapCanvas : public QWidget {
  Q_OBJECT

 public:
  explicit MapCanvas(QWidget* parent = nullptr);

  /// Without a run it shows `hint`.
  void show_run(const std::shared_ptr<const SequenceRun>& run, const std::vector<Pose>& reference,
                const QString& hint);

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override { last_mouse_ = event->position(); }
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

 private:
  QTransform screen_from_map() const;
  void draw_legend(QPainter& painter) const;

  std::shared_ptr<const SequenceRun> run_;
  QString hint_;
  QImage grid_;
  /// In the grid's pixels.
  QPolygonF path_;
  QPolygonF reference_;
  double zoom_ = 1;
  QPointF shift_;
  QPointF last_mouse_;
};

}  // namespace backsight
