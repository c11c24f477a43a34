#pragma once

#include <QGridLayout>

#include "widgets/viewer/view_pane.hpp"

namespace backsight {

/// One to six views with linked cameras.
class ViewGrid : public QWidget {
  Q_OBJECT

 public:
  static constexpr size_t kMostViews = 6;

  explicit ViewGrid(QWidget* parent = nullptr);

  CameraRig& rig() { return rig_; }

  /// With `current`, that view is outlined, and its legend stands under the grid, where it hides nothing.
  void show_contents(std::vector<ViewContent> contents, std::optional<size_t> current = {});
  /// `heading` is that of the walls, in radians.
  void fit(double heading = 0);
  /// The user's flips of legend lines are kept.
  void set_switches(const ViewSwitches& switches);
  void set_drag(CloudView::Drag drag, Qt::CursorShape cursor);

  const std::vector<ViewContent>& contents() const { return contents_; }
  const ViewSwitches& switches() const { return switches_; }
  CloudView& view(size_t index = 0) const { return panes_.at(index)->view(); }

 Q_SIGNALS:
  void view_pressed(size_t index);
  void legend_flipped();

 private:
  void refresh();

  CameraRig rig_;
  QGridLayout* grid_;
  Legend* legend_;
  std::vector<ViewPane*> panes_;
  std::vector<ViewContent> contents_;
  std::optional<size_t> current_;
  ViewSwitches switches_;
};

}  // namespace backsight
