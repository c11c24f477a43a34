#pragma once

#include "app/desktop/tools/tool_belt.hpp"

namespace backsight {

/// Imports control and check points, and picks them in the scans.
class ControlController : public QObject {
  Q_OBJECT

 public:
  ControlController(Workbench& bench, ViewController& views, ToolBelt& tools, StationsController& stations);

  QList<QAction*> actions() const {
    return {import_action, pick_action, check_action, unpick_action, swap_action};
  }

  QAction* const import_action;
  QAction* const pick_action;
  QAction* const check_action;
  QAction* const unpick_action;
  QAction* const swap_action;

 private:
  void refresh();
  void import_table();
  void edit_point(const QString& step, const std::function<void(ControlPoint&)>& change);
  void take(const Pick& pick);
  void mark_points(ViewContent& content) const;

  Workbench& bench_;
  StationsController& stations_;
};

}  // namespace backsight
