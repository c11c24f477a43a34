#pragma once

#include <QCheckBox>
#include <QSplitter>
#include <QTabWidget>

#include "widgets/compare/table_view.hpp"
#include "widgets/network/join_list.hpp"
#include "widgets/network/plan_page.hpp"

namespace backsight {

/// The plan, beside the tables of links, stations, loops, control, targets and statistics, and the unsure
/// joins.
class NetworkBoard : public QSplitter {
  Q_OBJECT

 public:
  /// The buttons over each table.
  struct Actions {
    QList<QAction*> links;
    QList<QAction*> stations;
    QList<QAction*> control;
    QList<QAction*> targets;
    QAction* full_plan;
  };

  explicit NetworkBoard(const Actions& actions, QWidget* parent = nullptr);

  void show_project(const Project& project, Id chosen_link, Id chosen_station,
                    std::optional<size_t> chosen_point, std::pair<Id, size_t> chosen_target);
  void show_control_tab() { tabs_->setCurrentIndex(3); }
  void show_joins_tab() { tabs_->setCurrentWidget(joins_); }
  PlanCanvas& plan() const { return plan_->canvas(); }
  PlanPage& plan_page() const { return *plan_; }
  JoinList& joins() const { return *joins_; }
  /// Moves the plan into `frame`, or with null back beside the tables.
  void lend_plan(QWidget* frame);

 Q_SIGNALS:
  void link_chosen(Id link);
  void station_chosen(Id scan);
  void point_chosen(size_t point);
  void target_chosen(Id scan, size_t index);
  /// It has to be shown the project again.
  void filter_changed();

 private:
  TableView* add_table(const char* name, const QString& title, const QList<QAction*>& actions,
                       QWidget* extra = nullptr);

  PlanPage* plan_;
  QTabWidget* tabs_;
  QCheckBox* all_tries_;
  TableView* links_;
  TableView* stations_;
  TableView* loops_;
  TableView* control_;
  TableView* targets_;
  TableView* statistics_;
  TableView* observations_;
  JoinList* joins_;
  /// The splitter's, while the plan is away.
  QList<int> sizes_;
  /// What each row stands for.
  std::vector<Id> link_rows_;
  std::vector<Id> station_rows_;
  std::vector<size_t> point_rows_;
  std::vector<std::pair<Id, size_t>> target_rows_;
};

}  // namespace backsight
