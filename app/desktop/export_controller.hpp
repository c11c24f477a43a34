#pragma once

#include "app/desktop/workbench.hpp"

namespace backsight {

/// Writes the shown result's cloud and matrix.
class ExportController : public QObject {
  Q_OBJECT

 public:
  explicit ExportController(Workbench& bench);

  QAction* const cloud_action;
  QAction* const matrix_action;
  QAction* const copy_action;

 private:
  /// A copy, since jobs go on changing the project while a dialog is open. Empty if the user backs out.
  std::optional<ProjectResult> confirmed_result();
  std::filesystem::path ask_for_destination(const ProjectResult& result, const QString& title,
                                            const QString& filter, const QString& ending);
  void export_cloud();
  void export_matrix();
  void refresh();

  Workbench& bench_;
};

}  // namespace backsight
