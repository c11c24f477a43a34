#pragma once

#include "app/desktop/result_controller.hpp"
#include "widgets/viewer/view_grid.hpp"

namespace backsight {

/// Decides what the 3D views show.
class ViewController : public QObject {
  Q_OBJECT

 public:
  ViewController(Workbench& bench, const ResultController& results);

  ViewGrid* const grid;
  QList<QAction*> camera_actions;
  QAction* const split_action;
  QAction* const ceiling_action;

 private:
  void refresh();

  Workbench& bench_;
  const ResultController& results_;
  /// Source, target and whether there is a result: when these change, the camera frames them anew.
  std::tuple<const LoadedScan*, const LoadedScan*, bool> framed_{};
};

}  // namespace backsight
