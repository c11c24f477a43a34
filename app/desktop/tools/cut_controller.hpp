#pragma once

#include "app/desktop/tools/tool_belt.hpp"
#include "widgets/inspect/cut_panel.hpp"

namespace backsight {

/// The slice and the clipping box, and the crops that the box can become.
class CutController : public QObject {
  Q_OBJECT

 public:
  CutController(Workbench& bench, ViewController& views, ToolBelt& tools);

  const Cut& cut() const { return cut_; }

  /// Horizontal, front and side.
  QList<QAction*> slice_actions;
  QList<QAction*> step_actions;
  QAction* const box_action;
  QAction* const ignore_inside_action;
  QAction* const ignore_outside_action;
  QAction* const clear_crops_action;
  CutPanel* const panel;

 Q_SIGNALS:
  /// The user has begun to cut, and will want the panel.
  void begun();

 private:
  const ViewContent* content() const;
  Eigen::AlignedBox3d range() const;
  void choose_axis(int axis);
  void switch_box(bool is_on);
  void look_at_slice();
  void set_cut(const Cut& cut);
  void shift_slice(double by);
  void refresh();
  void crop(bool ignores_outside);
  void outline_box(ViewContent& content) const;

  Workbench& bench_;
  ViewController& views_;
  Cut cut_;
  /// What the cut is relative to.
  Eigen::Vector3d origin_ = Eigen::Vector3d::Zero();
};

}  // namespace backsight
