#pragma once

#include <QLabel>
#include <QListWidget>

#include "engine/project/project.hpp"

namespace backsight {

/// The project's results, and how many count as successes.
class ResultList : public QWidget {
  Q_OBJECT

 public:
  explicit ResultList(QWidget* parent = nullptr);

  /// `titles` gives the methods' titles by id.
  void show_project(const Project& project, const std::function<std::string(const std::string&)>& titles);

 Q_SIGNALS:
  void result_chosen(Id result);
  void removal_requested(Id result);

 private:
  QListWidget* list_;
  QLabel* tally_;
};

}  // namespace backsight
