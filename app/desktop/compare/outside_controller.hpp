#pragma once

#include <QMenu>

#include "app/desktop/shell/workbench.hpp"

namespace backsight {

/// Installs and removes outside methods.
class OutsideController : public QObject {
  Q_OBJECT

 public:
  explicit OutsideController(Workbench& bench);

  QAction* const install_action;
  QMenu* const remove_menu;

 private:
  void install();
  void list_installed();

  Workbench& bench_;
};

}  // namespace backsight
