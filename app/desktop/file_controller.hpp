#pragma once

#include "app/desktop/workbench.hpp"

namespace backsight {

/// Opens scans, demos and projects, and saves projects.
class FileController : public QObject {
  Q_OBJECT

 public:
  explicit FileController(Workbench& bench);

  /// Scans, folders of scans, or one project.
  void open(const std::vector<std::filesystem::path>& files);
  void open_demo(const std::string& site_name);
  /// Offers to save; false if the user would rather stay.
  bool may_close();

  QAction* const new_action;
  QAction* const open_action;
  QAction* const save_action;
  QAction* const save_as_action;
  QList<QAction*> demo_actions;

 private:
  void open_scans(const std::vector<std::filesystem::path>& files);
  void open_project(const std::filesystem::path& file);
  bool save(bool ask_for_name);

  Workbench& bench_;
};

/// "*.ply *.pcd", of the formats that can be read, or written.
QString scan_patterns(bool writable);

}  // namespace backsight
