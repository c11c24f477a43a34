#pragma once

#include <QMenu>

#include "app/desktop/shell/workbench.hpp"

namespace backsight {

/// Applies, saves and deletes the user's presets. It reads their file each time that it opens.
class PresetMenu : public QMenu {
  Q_OBJECT

 public:
  explicit PresetMenu(Workbench& bench);

 private:
  void fill();
  void save();

  Workbench& bench_;
};

}  // namespace backsight
