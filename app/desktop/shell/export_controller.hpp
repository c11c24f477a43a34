#pragma once

#include "app/desktop/shell/workbench.hpp"
#include "engine/workflow/export.hpp"

namespace backsight {

/// Writes clouds, matrices, the comparison of all results and the report on the station set.
class ExportController : public QObject {
  Q_OBJECT

 public:
  explicit ExportController(Workbench& bench);

  /// Finds what cannot be kept and asks about it, then writes.
  void plan_and_write(const std::vector<ExportRequest>& requests);

  QAction* const cloud_action;
  QAction* const scans_action;
  QAction* const matrix_action;
  QAction* const copy_action;
  QAction* const site_report_action;
  QAction* const details_action;
  QAction* const table_action;
  QAction* const report_action;

 Q_SIGNALS:
  /// The user has asked for these without what has moved.
  void clean_export_wanted(const std::vector<ExportRequest>& requests);

 private:
  /// A copy, since jobs go on changing the project while a dialog is open. Empty if the user backs out.
  std::optional<ProjectResult> confirmed_result();
  bool confirms_site();
  QString document_name() const;
  void export_cloud();
  void export_scans();
  bool accepts(const std::vector<ExportPlan>& plans, const std::filesystem::path& chosen);
  void export_matrix();
  void export_site_report();
  void edit_details();
  void export_comparison(const QString& filter, const QString& suggestion, ComparisonForm form);
  void refresh();

  Workbench& bench_;
};

}  // namespace backsight
