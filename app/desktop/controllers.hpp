#pragma once

#include "app/desktop/export_controller.hpp"
#include "app/desktop/file_controller.hpp"
#include "app/desktop/pair_controller.hpp"
#include "app/desktop/view_controller.hpp"

class QMainWindow;

namespace backsight {

/// One controller for each of the window's jobs. Each owns its actions, and feeds its widgets from the
/// document.
struct Controllers {
  Controllers(const PluginRegistry& plugins, QWidget& window) : bench(plugins, window) {}

  Workbench bench;
  FileController files{bench};
  PairController pair{bench};
  ExportController exports{bench};
  CompareController comparison{bench, {exports.table_action, exports.report_action}};
  ResultController results{bench, comparison};
  ViewController views{bench, results, comparison.workspace_action};
};

void build_menus(QMainWindow& window, Controllers& controllers);

}  // namespace backsight
