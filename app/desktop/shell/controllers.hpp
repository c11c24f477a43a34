#pragma once

#include "app/desktop/compare/outside_controller.hpp"
#include "app/desktop/pair/correct_controller.hpp"
#include "app/desktop/pair/pair_controller.hpp"
#include "app/desktop/sequence/keypoint_controller.hpp"
#include "app/desktop/sequence/sequence_controller.hpp"
#include "app/desktop/shell/export_controller.hpp"
#include "app/desktop/shell/file_controller.hpp"
#include "app/desktop/shell/recovery.hpp"
#include "app/desktop/stations/control_controller.hpp"
#include "app/desktop/stations/deliverable_controller.hpp"
#include "app/desktop/stations/target_controller.hpp"
#include "app/desktop/tools/colour_controller.hpp"
#include "app/desktop/tools/cut_controller.hpp"
#include "app/desktop/tools/measure_controller.hpp"

class QMainWindow;

namespace backsight {

/// One controller for each of the window's jobs. Each owns its actions, and feeds its widgets from the
/// document.
struct Controllers {
  Controllers(PluginRegistry& plugins, QWidget& window) : bench(plugins, window) {}

  Workbench bench;
  PairController pair{bench};
  ScanOpener scans{bench, *pair.scan_panel};
  FileController files{bench, scans};
  Recovery recovery{bench, files};
  SequenceController sequence{bench};
  KeypointController keypoints{bench};
  ExportController exports{bench};
  CompareController comparison{bench, {exports.table_action, exports.report_action}};
  OutsideController outside{bench};
  ResultController results{bench, comparison};
  StationsController stations{bench,
                              {exports.details_action, exports.site_report_action, exports.scans_action}};
  ViewController views{bench, results, stations, *comparison.own_poses_action};
  ToolBelt tools{bench, views};
  CutController cuts{bench, views, tools};
  CorrectController corrections{bench, views, tools, stations};
  ColourController colours{bench, views};
  MeasureController measures{bench, views, tools};
  ControlController control{bench, views, tools, stations};
  PanoramaController panoramas{bench, views, tools, stations};
  TargetController targets{bench, views, tools, stations, panoramas};
  DeliverableController deliverables{bench, views, stations, exports, cuts};
};

void build_menus(QMainWindow& window, Controllers& controllers);
/// The panels round the view, and the workspaces that choose among them.
void build_docks(QMainWindow& window, Controllers& controllers);

}  // namespace backsight
