#pragma once

#include <QTimer>

#include "app/desktop/pair/result_controller.hpp"
#include "app/desktop/stations/stations_controller.hpp"
#include "widgets/viewer/view_grid.hpp"

namespace backsight {

/// Decides what the 3D views show, and from where. Other controllers add to that through decorators.
class ViewController : public QObject {
  Q_OBJECT

 public:
  using Decorator = std::function<void(ViewContent&)>;

  ViewController(Workbench& bench, const ResultController& results, const StationsController& stations,
                 const QAction& own_poses);

  /// Each is given every view's content before it is shown, in the order they were added.
  void add_decorator(Decorator decorator) { decorators_.push_back(std::move(decorator)); }
  void refresh();
  size_t view_count() const { return view_count_; }

  /// Where the source lies while no result is on show.
  Pose start_on_show() const;
  /// In radians, in the view's world.
  double wall_heading() const;
  void look_from(StandardView view);
  void fit();

  void set_section(const Section& section, bool is_sliced);
  void set_point_size(int pixels);
  void set_colour_by(ColourBy mode);
  /// Source and target in a view each, for picking.
  void set_apart(bool is_apart);

  ViewGrid* const grid;
  /// What a picture is taken of, while it takes the grid's place.
  QWidget* shown_in_place = nullptr;
  QList<QAction*> camera_actions;
  QAction* const split_action;
  QAction* const ceiling_action;
  QAction* const blink_action;
  QAction* const palette_action;
  QAction* const picture_action;

 Q_SIGNALS:
  void shown();
  /// A sequence has a view of its own. Without a direction, it is to be fitted.
  void sequence_view_wanted(std::optional<StandardView> view);

 private:
  std::vector<ViewContent> pair_contents(const ProjectResult* shown) const;
  /// The results of the shown pair, six at a time.
  std::vector<ViewContent> grid_contents(const ProjectResult& shown);
  void dress(ViewContent& content) const;
  void move_camera(std::optional<StandardView> view);
  void pass_switches();
  void blink();
  void save_picture();

  Workbench& bench_;
  const ResultController& results_;
  const StationsController& stations_;
  const QAction& own_poses_;
  std::vector<Decorator> decorators_;
  size_t view_count_ = 1;
  ViewSwitches switches_;
  ColourBy colour_by_ = ColourBy::kRole;
  bool is_apart_ = false;
  QTimer blinker_;
  std::vector<Id> in_grid_;
  /// What the grid last showed of the current result.
  std::tuple<Id, Mark, size_t> current_{};
  /// When this changes, the camera frames the views anew.
  std::tuple<const LoadedScan*, const LoadedScan*, size_t, bool> framed_{};
  Eigen::AlignedBox3d last_bounds_;
};

}  // namespace backsight
