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

  /// As stations, the scans have a colour each and no roles.
  void show_project(const Project& project, bool as_stations, bool is_loading);

 Q_SIGNALS:
  void source_chosen(Id scan);
  void target_chosen(Id scan);
  void removal_requested(Id scan);
  /// Zero leaves it to the file.
  void unit_chosen(Id scan, double metres_per_unit);
  void columns_requested(Id scan);
  void location_requested(Id scan);

 private:
  void add_scan_actions();
  void add_unit_menu();
  void enable_actions();

  QWidget* roles_;
  QAction* columns_ = nullptr;
  QAction* locate_ = nullptr;
  QComboBox* source_;
  QComboBox* target_;
  QTreeWidget* list_;
};

}  // namespace backsight
