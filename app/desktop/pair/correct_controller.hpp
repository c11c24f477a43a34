#pragma once

#include "app/desktop/tools/tool_belt.hpp"
#include "engine/solvers/point_fit.hpp"
#include "widgets/inspect/correct_panel.hpp"

namespace backsight {

/// Lets the user move the source, and has the pose refined and judged from there. Each move sets the pair's
/// start, and is a step that can be undone.
class CorrectController : public QObject {
  Q_OBJECT

 public:
  CorrectController(Workbench& bench, ViewController& views, ToolBelt& tools, StationsController& stations);

  const CorrectPanel::Actions actions;
  CorrectPanel* const panel;

 private:
  bool has_pair() const;
  /// `target_from_source` as it is on show.
  Pose current_pose() const;
  bool keeps_level() const;
  std::optional<PointFit> fit() const;
  /// `step` is about the source's scanner, in the view's axes.
  Pose stepped(const Pose& target_from_source, const Vector6d& step) const;
  void drag(QPointF from, QPointF to, Qt::KeyboardModifiers modifiers);
  void move_to(const QString& step, const Pose& target_from_source);
  void take(const Pick& pick);
  void refine(bool moves);
  void refresh();
  void decorate(ViewContent& content) const;

  Workbench& bench_;
  ViewController& views_;
  StationsController& stations_;
  /// While the hand is on it.
  std::optional<Pose> dragged_;
};

}  // namespace backsight
