#pragma once

#include "app/desktop/shell/export_controller.hpp"
#include "app/desktop/tools/cut_controller.hpp"
#include "engine/workflow/cleaning.hpp"

namespace backsight {

/// Shows what has moved between the stations and exports without it, and exports slices as pictures to scale.
class DeliverableController : public QObject {
  Q_OBJECT

 public:
  DeliverableController(Workbench& bench, ViewController& views, StationsController& stations,
                        ExportController& exports, CutController& cuts);

  /// Shows what would go, asks, and then exports.
  void export_cleaned(std::vector<ExportRequest> requests);

  QAction* const moving_action;
  QAction* const slice_action;

 private:
  /// Calls `then` once they are on show, unless the solution changes first.
  void show_moving(const std::function<void()>& then);
  void mark_moving(ViewContent& content) const;
  void export_slice();

  Workbench& bench_;
  ViewController& views_;
  StationsController& stations_;
  ExportController& exports_;
  CutController& cuts_;
  /// What `moving_` was found for.
  std::shared_ptr<const Solution> solution_;
  MovingByStation moving_;
  /// Some of those points, from the first station.
  Points shown_;
};

}  // namespace backsight
