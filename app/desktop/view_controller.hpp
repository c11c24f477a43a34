#pragma once

#include "app/desktop/result_controller.hpp"
#include "widgets/viewer/view_grid.hpp"

namespace backsight {

/// Decides what the 3D views show.
class ViewController : public QObject {
  Q_OBJECT

 public:
  ViewController(Workbench& bench, const ResultController& results, QAction* compare_action);

  ViewGrid* const grid;
  QList<QAction*> camera_actions;
  QAction* const split_action;
  QAction* const ceiling_action;

 private:
  void refresh();
  /// The results of the shown pair, six at a time.
  void show_grid(const ProjectResult& shown);

  Workbench& bench_;
  const ResultController& results_;
  const QAction& compare_action_;
  std::vector<Id> in_grid_;
  /// What the grid last showed of the current result.
  std::tuple<Id, Mark, size_t> current_{};
  /// Source, target and whether there is a result: when these change, the camera frames them anew.
  std::tuple<const LoadedScan*, const LoadedScan*, bool> framed_{};
};

}  // namespace backsight
