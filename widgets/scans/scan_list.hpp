#pragma once

#include <QComboBox>
#include <QTreeWidget>

#include "engine/project/project.hpp"

namespace backsight {

/// The project's scans, and which two of them are source and target.
class ScanList : public QWidget {
  Q_OBJECT

 public:
  explicit ScanList(QAction* swap, QWidget* parent = nullptr);

  void show_project(const Project& project);

 Q_SIGNALS:
  void source_chosen(Id scan);
  void target_chosen(Id scan);
  void removal_requested(Id scan);

 private:
  void add_scan_actions();

  QComboBox* source_;
  QComboBox* target_;
  QTreeWidget* list_;
};

}  // namespace backsight
