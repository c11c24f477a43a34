#pragma once

#include <QWidget>

#include "widgets/viewer/camera_rig.hpp"
#include "widgets/viewer/view_content.hpp"

namespace backsight {

/// What is drawn flat over a 3D view: the axes, the scale bar, the colour bar, markers and a hint. It covers
/// its parent, and lets the mouse through.
class ViewOverlay : public QWidget {
  Q_OBJECT

 public:
  ViewOverlay(CameraRig& rig, QWidget* view);

  void show_content(const ViewContent& content);

 protected:
  void paintEvent(QPaintEvent* event) override;
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  double shorter_side() const { return std::min(width(), height()); }
  /// The bar's length in pixels and in words. Only an orthographic view has one scale.
  std::pair<double, QString> scale_bar() const;
  void draw_tag(QPainter& painter, QPointF anchor, Qt::Alignment side, const QString& text) const;
  void draw_axes(QPainter& painter) const;
  void draw_scale_bar(QPainter& painter) const;
  void draw_colour_bar(QPainter& painter) const;
  void draw_markers(QPainter& painter) const;

  CameraRig& rig_;
  ViewContent content_;
};

}  // namespace backsight
