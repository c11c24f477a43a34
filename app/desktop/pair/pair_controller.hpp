#pragma once

#include "app/desktop/shell/workbench.hpp"
#include "widgets/method/method_panel.hpp"
#include "widgets/scans/scan_list.hpp"

namespace backsight {

/// Chooses the pair, its start and the method, and registers.
class PairController : public QObject {
  Q_OBJECT

 public:
  explicit PairController(Workbench& bench);

  QAction* const register_action;
  QAction* const fit_scale_action;
  QAction* const swap_action;
  QAction* const start_from_result_action;
  QAction* const load_start_action;
  QAction* const clear_start_action;
  QAction* const load_truth_action;
  MethodPanel* const method_panel;
  ScanList* const scan_panel;

 Q_SIGNALS:
  /// Register was pressed while the window shows the station set, or a sequence.
  void all_wanted();
  void odometry_wanted();

 private:
  ScanList* make_scan_panel();
  Pose read_pair_matrix(const std::filesystem::path& file) const;
  void refresh();
  void start_registration();
  void register_with_scale();
  void set_start(const std::optional<Pose>& start);
  void load_truth();

  Workbench& bench_;
};

QList<MethodChoice> method_choices(const PluginRegistry& plugins, std::string_view kind = "pair");

}  // namespace backsight
