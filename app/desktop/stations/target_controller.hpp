#pragma once

#include "app/desktop/tools/panorama_controller.hpp"

namespace backsight {

/// Shows the stations' targets, and lets the user add, rename and disable them.
class TargetController : public QObject {
  Q_OBJECT

 public:
  TargetController(Workbench& bench, ViewController& views, ToolBelt& tools, StationsController& stations,
                   PanoramaController& panoramas);

  QList<QAction*> actions() const {
    return {find_action, add_action, look_action, rename_action, disable_action};
  }

  QAction* const find_action;
  QAction* const add_action;
  QAction* const look_action;
  QAction* const rename_action;
  QAction* const disable_action;

 private:
  /// Null if none is chosen.
  const Target* chosen() const;
  void refresh();
  void find_all();
  void add_near(const Pick& pick);
  void adopt(Id scan, Targets targets, const std::optional<Target>& added);
  void rename();
  void mark_targets(ViewContent& content) const;

  Workbench& bench_;
  StationsController& stations_;
  PanoramaController& panoramas_;
};

}  // namespace backsight
