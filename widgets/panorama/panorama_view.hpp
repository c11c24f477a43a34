#pragma once

#include <QImage>
#include <QWidget>

#include "engine/panorama/gaze.hpp"
#include "widgets/viewer/view_content.hpp"

namespace backsight {

/// Shows a picture of a panorama, with markers over it. It turns and zooms its gaze, and asks for the picture
/// of that.
class PanoramaView : public QWidget {
  Q_OBJECT

 public:
  /// Places are rays from the scanner, in the scan's axes.
  struct Scenery {
    QString caption;
    QString hint;
    std::vector<Marker> markers;
    /// Other stations, by their scans' ids.
    std::vector<std::pair<int, Marker>> neighbours;
    bool takes_clicks = false;
  };

  explicit PanoramaView(QWidget* parent = nullptr);

  const Gaze& gaze() const { return gaze_; }
  void set_gaze(Gaze gaze);
  void show_image(QImage image, const Gaze& of_gaze);
  void show_scenery(Scenery scenery);
  const Scenery& scenery() const { return scenery_; }
  std::optional<QPointF> pixel_of(const Eigen::Vector3d& ray) const;

 Q_SIGNALS:
  /// Its gaze or its size has changed.
  void picture_wanted();
  void ray_clicked(const Eigen::Vector3d& ray);
  void neighbour_clicked(int scan);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

 private:
  Eigen::Vector2d offset_at(QPointF pixel) const;
  /// Zero for none.
  int neighbour_at(QPointF pixel) const;
  void draw_tag(QPainter& painter, QPointF corner, const QString& text, QList<QRectF>& taken) const;

  Gaze gaze_;
  /// Markers follow the picture that is on show, which may lag behind the hand.
  Gaze drawn_gaze_;
  QImage image_;
  Scenery scenery_;
  QPointF last_mouse_;
  bool has_dragged_ = false;
};

}  // namespace backsight
