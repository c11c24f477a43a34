#pragma once

#include <QHBoxLayout>
#include <QLabel>

#include "engine/report/plan.hpp"
#include "widgets/compare/table_view.hpp"

namespace backsight {

/// The unsure joins, worst first, beside a sketch of each placement of the chosen one.
class JoinList : public QWidget {
  Q_OBJECT

 public:
  explicit JoinList(QWidget* parent = nullptr);

  /// `plan` must outlive the next call.
  void show_project(const Project& project, const Plan& plan);

 Q_SIGNALS:
  void placement_chosen(size_t join, size_t placement);
  void station_chosen(Id scan);

 private:
  void show_placements();

  TableView* joins_;
  QLabel* reason_;
  QHBoxLayout* cards_;
  Project project_;
  const Plan* plan_ = nullptr;
  size_t join_ = 0;
};

}  // namespace backsight
