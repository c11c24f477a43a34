#pragma once

#include <QMenu>

#include "app/desktop/shell/workbench.hpp"
#include "app/desktop/stations/frame_controller.hpp"
#include "engine/workflow/site.hpp"
#include "widgets/network/network_board.hpp"
#include "widgets/network/site_panel.hpp"

namespace backsight {

/// Registers all stations, keeps the adjustment in step with the user's changes, and says which link or
/// station is chosen.
class StationsController : public QObject {
  Q_OBJECT

 public:
  StationsController(Workbench& bench, const QList<QAction*>& outputs);

  /// The board needs the actions of its tabs for control and targets too.
  NetworkBoard* make_board(const QList<QAction*>& control_actions, const QList<QAction*>& target_actions);

  /// Whether the workspace shows all stations, rather than one pair of them.
  bool shows_site() const { return bench_.workspace() == Workspace::kStations && !shows_pair_; }
  bool shows_full_plan() const { return shows_site() && plan_action->isChecked(); }
  Id chosen_station() const { return station_; }
  std::optional<size_t> chosen_point() const { return point_; }
  void choose_point(std::optional<size_t> point);
  /// A scan, and one of its targets.
  std::pair<Id, size_t> chosen_target() const { return target_; }
  void choose_target(Id scan, size_t index);
  void show_site();
  /// Runs the job, and makes its result the link between its two stations.
  void submit_link(const QString& title, const QString& step, const PairJob& job, Mark mark = Mark::kNone);

  QAction* const register_action;
  QAction* const site_action;
  QAction* const plan_action;
  QAction* const disable_action;
  QMenu* const redo_menu;
  QAction* const add_link_action;
  QAction* const lock_action;
  QAction* const priors_action;
  QAction* const clear_priors_action;
  FrameController* const frame;
  SitePanel* const panel;
  NetworkBoard* board = nullptr;
  /// For the middle of the window. It holds the plan while `shows_full_plan`.
  QWidget* const plan_frame;

 Q_SIGNALS:
  void choice_changed();

 private:
  const ProjectResult* chosen_link() const;
  void list_methods_to_redo_with();
  void refresh();
  void register_all();
  /// False if the user cancels.
  bool settle_given_poses();
  void adjust_if_due();
  void choose_link(Id link);
  void link_pair(Id source, Id target, const std::string& method);
  void import_priors_from_file();

  Workbench& bench_;
  /// Only the worker touches it.
  std::shared_ptr<PreparedStations> prepared_ = std::make_shared<PreparedStations>();
  bool shows_pair_ = false;
  bool is_registering_ = false;
  Id station_ = 0;
  std::optional<size_t> point_;
  std::pair<Id, size_t> target_;
  /// The last revision that an adjustment was begun for.
  Id adjusted_ = -1;
};

}  // namespace backsight
