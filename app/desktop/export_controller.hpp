#pragma once

#include "app/desktop/workbench.hpp"

namespace backsight {

/// Writes the shown result's cloud and matrix, and the comparison of all results.
class ExportController : public QObject {
  Q_OBJECT

 public:
  explicit ExportController(Workbench& bench);

  QAction* const cloud_action;
  QAction* const matrix_action;
  QAction* const copy_action;
  QAction* const table_action;
  QAction* const report_action;

 private:
  /// A copy, since jobs go on changing the project while a dialog is open. Empty if the user backs out.
  std::optional<ProjectResult> confirmed_result();
  std::filesystem::path ask_for_destination(const QString& title, const QString& filter,
                                            const QString& suggestion);
  void export_cloud();
  void export_matrix();
  void export_comparison(const QString& filter, const QString& suggestion,
                         std::string (*compose)(const Project&, const Progress&));
  void refresh();

  Workbench& bench_;
};

}  // namespace backsight
