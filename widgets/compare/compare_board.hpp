#pragma once

#include <QCheckBox>
#include <QDoubleSpinBox>
#include <QTabWidget>

#include "widgets/compare/table_view.hpp"

namespace backsight {

/// The results side by side: every run, the success rates, and the plots of a sweep.
class CompareBoard : public QTabWidget {
  Q_OBJECT

 public:
  explicit CompareBoard(const QList<QAction*>& exports, QWidget* parent = nullptr);

  void show_project(const Project& project);
  const TableView& runs() const { return *runs_; }

 Q_SIGNALS:
  void result_chosen(size_t index);
  void tolerance_edited(const Tolerance& tolerance);

 private:
  QWidget* make_rates_page();
  void show_sweep();

  TableView* runs_;
  TableView* rates_;
  QDoubleSpinBox* degrees_;
  QDoubleSpinBox* distance_;
  QCheckBox* euler_;
  QWidget* sweep_page_;
  Tolerance tolerance_;
  /// Charts are slow to make, so they wait until their page is shown.
  std::optional<std::vector<Plot>> unshown_plots_;
};

}  // namespace backsight
