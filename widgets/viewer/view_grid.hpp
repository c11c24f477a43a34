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
  void fit();
  void hide_ceilings(bool hide);

 Q_SIGNALS:
  void view_pressed(size_t index);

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
