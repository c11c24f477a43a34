#pragma once

#include "app/desktop/shell/view_controller.hpp"

namespace backsight {

/// A measured point that the user clicked.
struct Pick {
  Id scan = 0;
  /// In the scan's file coordinates.
  Eigen::Vector3d place = Eigen::Vector3d::Zero();
  /// The legend's key for the cloud, since one scan can be on show twice.
  QString key{};
};

/// Where a view shows that point in its world; absent if it does not show the scan.
std::optional<Eigen::Vector3d> place_in(const ViewContent& content, const Pick& pick);

/// What the mouse does in the 3D views besides moving the camera. One tool is in hand at most.
class ToolBelt : public QObject {
  Q_OBJECT

 public:
  ToolBelt(Workbench& bench, ViewController& views);

  /// A tool takes clicks, or else takes drags.
  QAction* add_tool(const char* name, const QString& text, const QString& icon, const QKeySequence& keys,
                    bool takes_drags = false);
  bool takes_drags() const { return in_hand_ != nullptr && in_hand_->data().toBool(); }
  bool takes_clicks() const { return in_hand_ != nullptr && !takes_drags(); }
  void put_down();

 Q_SIGNALS:
  void picked(const Pick& pick);
  /// Between two of the rig's offsets. Without a tool that takes drags, only those with Ctrl.
  void dragged(QPointF from, QPointF to, Qt::KeyboardModifiers modifiers);
  void drag_ended();

 private:
  void pick(size_t view, QPointF offset, bool sets_centre);

  Workbench& bench_;
  ViewController& views_;
  QAction* in_hand_ = nullptr;
};

}  // namespace backsight
