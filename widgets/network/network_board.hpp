#pragma once

#include <QCheckBox>
#include <QSplitter>
#include <QTabWidget>

#include "widgets/compare/table_view.hpp"
#include "widgets/network/plan_canvas.hpp"

namespace backsight {

/// The plan, beside the tables of links, stations, loops and control.
class NetworkBoard : public QSplitter {
  Q_OBJECT

 public:
  /// The buttons over each table.
  struct Actions {
    QList<QAction*> links;
    QList<QAction*> stations;
    QList<QAction*> control;
  };

  explicit NetworkBoard(const Actions& actions, QWidget* parent = nullptr);

  void show_project(const Project& project, Id chosen_link, Id chosen_station,
                    std::optional<size_t> chosen_point);
  void show_control_tab() { tabs_->setCurrentIndex(3); }
  PlanCanvas& plan() const { return *plan_; }

 Q_SIGNALS:
  void link_chosen(Id link);
  void station_chosen(Id scan);
  void point_chosen(size_t point);
  /// It has to be shown the project again.
  void filter_changed();

 private:
  TableView* add_table(const char* name, const QString& title, const QList<QAction*>& actions,
                       QWidget* extra = nullptr);

  PlanCanvas* plan_;
  QTabWidget* tabs_;
  QCheckBox* all_tries_;
  TableView* links_;
  TableView* stations_;
  TableView* loops_;
  TableView* control_;
  /// What each row stands for.
  std::vector<Id> link_rows_;
  std::vector<Id> station_rows_;
  std::vector<size_t> point_rows_;
};

}  // namespace backsight
