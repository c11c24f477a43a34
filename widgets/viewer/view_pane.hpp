#pragma once

#include <QFrame>
#include <QLabel>

#include "widgets/viewer/cloud_view.hpp"

namespace backsight {

/// A 3D view with its caption and legend. The legend's lines switch what they name.
class ViewPane : public QFrame {
  Q_OBJECT

 public:
  explicit ViewPane(CameraRig& rig, QWidget* parent = nullptr);

  CloudView& view() { return *view_; }
  void show_content(const ViewContent& content, const ViewSwitches& switches, bool with_legend);
  void set_current(bool is_current);

 Q_SIGNALS:
  void legend_flipped(const QString& key);

 private:
  void fill_legend(const ViewContent& content, const ViewSwitches& switches);

  CloudView* view_;
  QFrame* caption_;
  QLabel* caption_icon_;
  QLabel* caption_text_;
  QFrame* legend_;
};

}  // namespace backsight
