#pragma once

#include <QComboBox>
#include <QToolBar>

#include "widgets/network/plan_canvas.hpp"

namespace backsight {

/// The plan, under a bar that chooses the storey and the size of the view.
class PlanPage : public QWidget {
  Q_OBJECT

 public:
  explicit PlanPage(QAction* full_view, QWidget* parent = nullptr);

  /// Turns to the storey of a station that has newly been chosen.
  void show_plan(Plan plan, Id chosen_link, Id chosen_station, double metres_per_unit);
  PlanCanvas& canvas() const { return *canvas_; }
  /// Of the scanners on the storey on show. Absent if all are shown.
  std::optional<double> shown_height() const;

 private:
  void list_storeys(const Plan& plan, double metres_per_unit);

  PlanCanvas* canvas_;
  QComboBox* storeys_;
  QAction* storeys_in_bar_;
  Id chosen_station_ = 0;
};

}  // namespace backsight
