#include "app/desktop/export_controller.hpp"

#include <QClipboard>
#include <QGuiApplication>
#include <QMessageBox>

#include "app/desktop/file_controller.hpp"
#include "app/host/paths.hpp"
#include "engine/compare/comparison_report.hpp"
#include "engine/compare/tables.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/export.hpp"
#include "engine/io/matrix_file.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

ExportController::ExportController(Workbench& bench)
    : cloud_action(bench.add_action("export-cloud", tr("&Export registered cloud…"), "export",
                                    Qt::CTRL | Qt::Key_E, [this] { export_cloud(); })),
      matrix_action(bench.add_action("export-matrix", tr("Export &matrix…"), {},
                                     Qt::CTRL | Qt::SHIFT | Qt::Key_E, [this] { export_matrix(); })),
      copy_action(bench.add_action("copy-matrix", tr("&Copy matrix"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_C,
                                   [this] {
                                     if (const std::optional<ProjectResult> result = confirmed_result()) {
                                       QGuiApplication::clipboard()->setText(
                                           to_text(matrix_text(*result->result->target_from_source)));
                                       Q_EMIT bench_.news(tr("The matrix is on the clipboard"));
                                     }
                                   })),
      table_action(bench.add_action("export-table", tr("Export the &table as CSV…"), "export", {},
                                    [this] {
                                      export_comparison(
                                          tr("CSV files (*.csv)"), "comparison.csv",
                                          [](const Project& project, const Progress& /*progress*/) {
                                            return csv_text(runs_table(project));
                                          });
                                    })),
      report_action(bench.add_action(
          "export-report", tr("Export the comparison as &HTML…"), "export", {},
          [this] { export_comparison(tr("HTML files (*.html)"), "comparison.html", comparison_html); })),
      bench_(bench) {
  table_action->setIconText(tr("CSV"));
  report_action->setIconText(tr("HTML"));
  cloud_action->setIconText(tr("Export"));
  connect(&bench.document, &Document::changed, this, &ExportController::refresh);
  refresh();
}

void ExportController::refresh() {
  const ProjectResult* const shown = bench_.project().result(bench_.project().shown_result);
  const bool has_pose = shown != nullptr && shown->result->target_from_source;
  cloud_action->setEnabled(has_pose && bench_.project().loaded(shown->source));
  matrix_action->setEnabled(has_pose);
  copy_action->setEnabled(has_pose);
  table_action->setEnabled(!bench_.project().results.empty());
  report_action->setEnabled(!bench_.project().results.empty());
}

std::optional<ProjectResult> ExportController::confirmed_result() {
  ProjectResult result = *bench_.project().result(bench_.project().shown_result);
  if (result.counts_as_success()) return result;
  const QString state = result.mark == Mark::kFailure
                            ? tr("You marked this result a failure.")
                            : tr("The verdict on this result is: %1.")
                                  .arg(verdict_word(result.result->judgement.verdict).toLower());
  if (QMessageBox::warning(&bench_.window, tr("The pose may be wrong"),
                           state + " " + tr("Use its pose anyway?"), QMessageBox::Yes | QMessageBox::No,
                           QMessageBox::No) != QMessageBox::Yes)
    return std::nullopt;
  return result;
}

std::filesystem::path ExportController::ask_for_destination(const QString& title, const QString& filter,
                                                            const QString& suggestion) {
  std::filesystem::path file = bench_.ask_where_to_save(title, filter, suggestion);
  std::vector<std::filesystem::path> inputs = {bench_.document.file()};
  for (const ProjectScan& scan : bench_.project().scans) inputs.push_back(scan.file);
  if (!file.empty()) check_destination(file, inputs);
  return file;
}

void ExportController::export_cloud() {
  const std::optional<ProjectResult> result = confirmed_result();
  if (!result) return;
  const ScanSource source = bench_.project().loaded(result->source)->scan->source;
  const std::filesystem::path file =
      ask_for_destination(tr("Export registered cloud"), tr("Point clouds (%1)").arg(scan_patterns(true)),
                          to_text(bench_.project().scan(result->source)->name) + "-registered.ply");
  if (file.empty()) return;
  bench_.jobs.submit(
      tr("Exporting"),
      [source, file, pose = *result->result->target_from_source](const Progress& progress) {
        return export_scan(source, pose, file, progress);
      },
      [this, file](uint64_t points) {
        Q_EMIT bench_.news(tr("Exported %1 points to %2").arg(points).arg(to_qstring(file)));
      });
}

void ExportController::export_matrix() {
  const std::optional<ProjectResult> result = confirmed_result();
  if (!result) return;
  const std::filesystem::path file =
      ask_for_destination(tr("Export matrix"), tr("Matrix files (*.txt)"),
                          to_text(bench_.project().scan(result->source)->name) + "-matrix.txt");
  if (file.empty()) return;
  write_matrix(file, *result->result->target_from_source);
  Q_EMIT bench_.news(tr("Exported the matrix to %1").arg(to_qstring(file)));
}

void ExportController::export_comparison(const QString& filter, const QString& suggestion,
                                         std::string (*compose)(const Project&, const Progress&)) {
  const std::filesystem::path file = ask_for_destination(tr("Export the comparison"), filter, suggestion);
  if (file.empty()) return;
  const auto write = [project = bench_.project(), file, compose](const Progress& progress) {
    write_atomically(file, compose(project, progress));
    return project.results.size();
  };
  bench_.jobs.submit(tr("Exporting"), write, [this, file](size_t runs) {
    Q_EMIT bench_.news(tr("Exported %1 runs to %2").arg(runs).arg(to_qstring(file)));
  });
}

}  // namespace backsight
