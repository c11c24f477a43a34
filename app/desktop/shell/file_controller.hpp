#pragma once

#include <QMenu>

#include "app/desktop/shell/scan_opener.hpp"

namespace backsight {

/// Opens scans, demos and projects, and saves projects.
class FileController : public QObject {
  Q_OBJECT

 public:
  FileController(Workbench& bench, ScanOpener& scans);

  /// Scans, folders of scans, or one project.
  void open(const std::vector<std::filesystem::path>& files);
  /// With `stands_for`, the file is a recovered copy of that project, which may be untitled.
  void open_project(const std::filesystem::path& file, const std::optional<ProjectOrigin>& stands_for = {});
  void open_demo(const std::string& site_name);
  /// Offers to save; false if the user would rather stay.
  bool may_close();

  QAction* const new_action;
  QAction* const open_action;
  QAction* const folder_action;
  QAction* const save_action;
  QAction* const save_as_action;
  QList<QAction*> demo_actions;
  QMenu* const recent_menu;

 Q_SIGNALS:
  /// A laser log is no station set.
  void sequence_wanted(const std::vector<std::filesystem::path>& files);

 private:
  void open_demo_site(const std::string& site_name, const std::filesystem::path& folder);
  void remember(const std::filesystem::path& path);
  void list_recent();
  bool save(bool ask_for_name);

  Workbench& bench_;
  ScanOpener& scans_;
};

/// "*.ply *.pcd", of the formats that can be read, or written.
QString scan_patterns(bool writable);

}  // namespace backsight
