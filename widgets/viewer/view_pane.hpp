#pragma once

#include <QFrame>
#include <QLabel>

#include "widgets/viewer/cloud_view.hpp"
#include "widgets/viewer/legend.hpp"
#include "widgets/viewer/view_overlay.hpp"

namespace backsight {

/// A 3D view with its caption and legend.
class ViewPane : public QFrame {
  Q_OBJECT

 public:
  explicit ViewPane(CameraRig& rig, QWidget* parent = nullptr);

  CloudView& view() { return *view_; }
  Legend& legend() { return *legend_; }
  void show_content(const ViewContent& content, const ViewSwitches& switches, bool with_legend);
  void set_current(bool is_current);

 private:
  CloudView* view_;
  ViewOverlay* overlay_;
  QFrame* caption_;
  QLabel* caption_icon_;
  QLabel* caption_text_;
  Legend* legend_;
};

}  // namespace backsight
