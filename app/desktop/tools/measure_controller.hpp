#pragma once

#include <QLabel>

#include "app/desktop/tools/tool_belt.hpp"

namespace backsight {

/// Gives a point's coordinates, and the distance between two.
class MeasureController : public QObject {
  Q_OBJECT

 public:
  MeasureController(Workbench& bench, ViewController& views, ToolBelt& tools);

  QAction* const pick_action;
  QAction* const measure_action;
  /// The same in words that can be copied.
  QLabel* const readout;

 private:
  void annotate(ViewContent& content);
  QString coordinates_text(const Pick& pick, const Eigen::Vector3d& world) const;

  Workbench& bench_;
  std::vector<Pick> picks_;
};

}  // namespace backsight
