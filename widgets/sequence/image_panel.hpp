#pragma once

#include <QComboBox>
#include <QLabel>

#include "engine/odometry/frame_view.hpp"

namespace backsight {

class ImageCanvas;

/// One of a frame's images, with its keypoints and their ways from the frame before.
class ImagePanel : public QWidget {
  Q_OBJECT

 public:
  explicit ImagePanel(QWidget* parent = nullptr);

  /// May be null.
  void show_frame(const std::shared_ptr<const FrameView>& view);

 Q_SIGNALS:
  /// The index of the frame's point, or `LidarImage::kNoReturn`.
  void point_picked(uint32_t point);

 private:
  void refresh();
  void pick(QPoint pixel);

  std::shared_ptr<const FrameView> view_;
  std::vector<Channel> offered_;
  QComboBox* channels_;
  QLabel* readout_;
  ImageCanvas* canvas_;
};

}  // namespace backsight
