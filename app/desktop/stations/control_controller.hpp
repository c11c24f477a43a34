#pragma once

#include "app/desktop/tools/tool_belt.hpp"
#include "engine/workflow/survey_import.hpp"
#include "widgets/network/survey_dialogs.hpp"

namespace backsight {

/// Imports control and check points, picks them in the scans, and names their reference system.
class ControlController : public QObject {
  Q_OBJECT

 public:
  ControlController(Workbench& bench, ViewController& views, ToolBelt& tools, StationsController& stations);

  QList<QAction*> actions() const {
    return {import_action, system_action, pick_action, check_action, tie_action, more_menu->menuAction()};
  }

  QAction* const import_action;
  QAction* const pick_action;
  QAction* const check_action;
  QAction* const unpick_action;
  QAction* const swap_action;
  QAction* const system_action;
  QAction* const tie_action;
  QAction* const set_up_action;
  QAction* const remove_action;
  QAction* const convert_action;
  QMenu* const more_menu;

 private:
  void refresh();
  void import_table(bool with_details);
  void read_table(const std::filesystem::path& file, const ControlHints& hints,
                  const ControlDetails& details);
  void ask_and_read(const std::filesystem::path& file, const ControlHints& hints,
                    const ControlDetails& details, const QString& why, bool needs_order);
  void adopt_table(const ImportedControl& imported, const std::vector<std::filesystem::path>& files);
  void choose_system();
  void add_tie_point();
  void add_set_up();
  void add_pick(const QString& step, const ControlPoint::Pick& pick);
  void edit_point(const QString& step, const std::function<void(ControlPoint&)>& change);
  void take(const Pick& pick);
  void mark_points(ViewContent& content) const;

  Workbench& bench_;
  StationsController& stations_;
};

}  // namespace backsight
