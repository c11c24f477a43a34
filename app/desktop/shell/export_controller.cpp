#include "app/desktop/shell/export_controller.hpp"

#include <QClipboard>
#include <QGuiApplication>
#include <QMessageBox>
#include <QPushButton>

#include "app/desktop/shell/file_controller.hpp"
#include "app/desktop/shell/paths.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/report/site_report.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/workflow/site_outputs.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"
#include "widgets/network/survey_dialogs.hpp"
#include "widgets/scans/file_dialogs.hpp"

namespace backsight {

ExportController::ExportController(Workbench& bench)
    : cloud_action(bench.add_action("export-cloud", tr("&Export registered cloud…"), "export",
                                    Qt::CTRL | Qt::Key_E, [this] { export_cloud(); })),
      scans_action(bench.add_action("export-scans", tr("Export all s&cans…"), "export", {},
                                    [this] { export_scans(); })),
      matrix_action(bench.add_action("export-matrix", tr("Export &matrix…"), {},
                                     Qt::CTRL | Qt::SHIFT | Qt::Key_E, [this] { export_matrix(); })),
      copy_action(bench.add_action("copy-matrix", tr("&Copy matrix"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_C,
                                   [this] {
                                     if (const std::optional<ProjectResult> result = confirmed_result()) {
                                       QGuiApplication::clipboard()->setText(to_text(matrix_text(
                                           result->result->matrix_of(*result->result->target_from_source))));
                                       Q_EMIT bench_.news(tr("The matrix is on the clipboard"));
                                     }
                                   })),
      site_report_action(bench.add_action("site-report", tr("Write the &report…"), "report", {},
                                          [this] { export_site_report(); })),
      details_action(bench.add_action("job-details", tr("&Job details for the report…"), {}, {},
                                      [this] { edit_details(); })),
      table_action(bench.add_action(
          "export-table", tr("Export the &table as CSV…"), "export", {},
          [this] { export_comparison(tr("CSV files (*.csv)"), "comparison.csv", ComparisonForm::kCsv); })),
      report_action(bench.add_action("export-report", tr("Export the comparison as &HTML…"), "export", {},
                                     [this] {
                                       export_comparison(tr("HTML files (*.html)"), "comparison.html",
                                                         ComparisonForm::kHtml);
                                     })),
      bench_(bench) {
  table_action->setIconText(tr("CSV"));
  report_action->setIconText(tr("HTML"));
  cloud_action->setIconText(tr("Export"));
  scans_action->setIconText(tr("Export…"));
  details_action->setIconText(tr("Job…"));
  site_report_action->setIconText(tr("Report…"));
  connect(&bench, &Workbench::workspace_changed, this, &ExportController::refresh);
  connect(&bench.document, &Document::changed, this, &ExportController::refresh);
  refresh();
}

void ExportController::refresh() {
  const ProjectResult* const shown = bench_.project().result(bench_.project().shown_result);
  const bool has_pose = shown != nullptr && shown->result->target_from_source;
  const bool is_site = bench_.workspace() == Workspace::kStations;
  const bool is_stale = is_site && bench_.project().solution && !bench_.project().is_solved();
  scans_action->setEnabled(!bench_.project().scans.empty() && !is_stale);
  cloud_action->setEnabled(is_site ? bench_.project().is_solved()
                                   : has_pose && bench_.project().loaded(shown->source));
  site_report_action->setEnabled(bench_.project().is_solved());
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

bool ExportController::confirms_site() {
  if (site_verdict(bench_.project()) == Verdict::kAligned) return true;
  return QMessageBox::warning(
             &bench_.window, tr("Some poses may be wrong"),
             tr("The job needs attention, as its card says. Stations that are not tied to the main group go "
                "to files of their own. Export anyway?"),
             QMessageBox::Yes | QMessageBox::No, QMessageBox::No) == QMessageBox::Yes;
}

void ExportController::export_cloud() {
  if (bench_.workspace() == Workspace::kStations) {
    export_scans();
    return;
  }
  const Project project = bench_.project();
  const std::optional<ProjectResult> result = confirmed_result();
  if (!result) return;
  const ProjectScan& source = *project.scan(result->source);
  const Format& format = format_for_reading(source.file);
  const std::filesystem::path file = bench_.ask_where_to_save(
      tr("Export registered cloud"), tr("Point clouds (%1)").arg(scan_patterns(true)),
      to_text(source.name + "-registered" +
              (format.output != nullptr ? source.file.extension().string() : ".ply")));
  if (file.empty()) return;
  const LoadedScanPtr target = project.loaded(result->target);
  plan_and_write({moved_source_export(*source.loaded->scan, target ? target->scan.get() : nullptr,
                                      *result->result->target_from_source, file, source.name)});
}

void ExportController::export_scans() {
  const Project project = bench_.project();
  const bool is_site = bench_.workspace() == Workspace::kStations && project.is_solved();
  const ProjectResult* const pair =
      bench_.workspace() == Workspace::kStations ? nullptr : project.result(project.shown_result);
  const bool is_pair = pair != nullptr && pair->result->target_from_source && project.loaded(pair->source) &&
                       project.loaded(pair->target);
  if ((is_site && !confirms_site()) || (is_pair && !confirmed_result())) return;
  ExportRequest request = scans_export(project, is_pair ? pair : nullptr);
  const QString subject =
      is_site ? tr("All %1 stations, as registered.")
              : (is_pair ? tr("The %1 scans of this result, as registered.")
                         : tr("All %1 scans as they lie in their files: nothing is registered."));
  std::optional<ExportChoice> choice = ask_how_to_export(
      &bench_.window, subject.arg(is_site ? project.solution->stations.size() : request.scans.size()),
      is_site);
  if (!choice) return;
  request.destination = bench_.ask_where_to_save(
      tr("Export scans"), tr("Point clouds (*%1)").arg(choice->ending), document_name() + choice->ending);
  if (request.destination.empty()) return;
  request.options = choice->options;
  std::vector<ExportRequest> requests =
      is_site ? site_exports(project, request.destination, request.options) : std::vector{request};
  for (ExportRequest& each : requests) {
    if (choice->options.spacing) set_spacing_in_metres(*choice->options.spacing, project, each);
  }
  if (choice->removes_moving) {
    Q_EMIT clean_export_wanted(requests);
  } else {
    plan_and_write(requests);
  }
}

bool ExportController::accepts(const std::vector<ExportPlan>& plans, const std::filesystem::path& chosen) {
  QStringList warnings;
  QStringList replaced;
  for (const ExportPlan& plan : plans) {
    for (const std::string& loss : plan.losses()) warnings << to_text(loss);
    for (const std::filesystem::path& file : plan.files()) {
      if (file != chosen && QFile::exists(to_qstring(file))) replaced << to_qstring(file.filename());
    }
  }
  if (!replaced.empty())
    warnings << tr("These files will be replaced: %1.")
                    .arg(replaced.mid(0, 4).join(", ") + (replaced.size() > 4 ? ", …" : ""));
  warnings.removeDuplicates();
  if (warnings.empty()) return true;
  QMessageBox question(QMessageBox::Warning, tr("Before the export"), {},
                       QMessageBox::Ok | QMessageBox::Cancel, &bench_.window);
  question.setTextFormat(Qt::PlainText);
  question.setText("• " + warnings.mid(0, 12).join("\n• "));
  if (warnings.size() > 12) question.setDetailedText(warnings.join('\n'));
  question.button(QMessageBox::Ok)->setText(tr("&Export"));
  return question.exec() == QMessageBox::Ok;
}

void ExportController::plan_and_write(const std::vector<ExportRequest>& requests) {
  WritePlan files = bench_.write_plan();
  for (const ExportRequest& request : requests) files.add(files_of(request));
  const auto plan = [requests](const Progress& progress) {
    return std::make_shared<std::vector<ExportPlan>>(plan_exports(requests, progress));
  };
  bench_.jobs.submit(
      tr("Checking the export"), plan,
      [this, files,
       file = requests.front().destination](const std::shared_ptr<std::vector<ExportPlan>>& plans) {
        if (!accepts(*plans, file)) return;
        if (bench_.workspace() == Workspace::kStations) bench_.document.note_delivered();
        bench_.submit_writing(tr("Exporting"), files, [plans](const Progress& progress) {
          const std::vector<std::filesystem::path> written = plans->front().files();
          return tr("Exported %1 points to %2")
              .arg(write_exports(*plans, progress))
              .arg(to_qstring(written.size() > 1 ? written.front().parent_path() : written.front()));
        });
      });
}

QString ExportController::document_name() const {
  return bench_.document.file().empty() ? tr("survey") : to_qstring(bench_.document.file().stem());
}

void ExportController::export_site_report() {
  const Project project = bench_.project();
  const std::filesystem::path file = bench_.ask_where_to_save(
      tr("Write the report"), tr("PDF (*.pdf);;HTML (*.html);;Its tables as CSV files (*.csv)"),
      document_name() + "-report.pdf");
  if (file.empty()) return;
  const std::vector<std::filesystem::path> files = report_files(file);
  bench_.write_plan().add(files);
  const auto is_there = [&](const std::filesystem::path& each) {
    return each != file && std::filesystem::exists(each);
  };
  if (const auto there = std::ranges::find_if(files, is_there);
      there != files.end() &&
      QMessageBox::question(
          &bench_.window, tr("Replace the tables?"),
          tr("Some of the tables exist, such as %1. Replace them?").arg(to_qstring(there->filename()))) !=
          QMessageBox::Yes)
    return;
  const QString title = bench_.document.file().empty() ? tr("Registration report")
                                                       : tr("Registration report: %1").arg(document_name());
  const auto write = [project, origin = bench_.document.origin(), tell = bench_.teller(),
                      outputs = SiteOutputs{.reports = {file}, .report_title = title.toStdString()}](
                         const Progress& progress) {
    return write_site_outputs(project, origin, outputs, tell, progress);
  };
  bench_.document.note_delivered();
  bench_.jobs.submit(
      tr("Writing the report"), write,
      [this, place = files.size() > 1 ? file.parent_path() : file](const WrittenOutputs& /*written*/) {
        Q_EMIT bench_.news(tr("Wrote the report to %1").arg(to_qstring(place)));
      });
}

void ExportController::edit_details() {
  const std::optional<JobDetails> details = ask_for_job_details(
      &bench_.window, bench_.project().details,
      [this] { return bench_.ask_for_file(tr("Choose a logo"), tr("Pictures (*.png *.jpg *.jpeg)")); });
  if (details && *details != bench_.project().details)
    bench_.document.edit(tr("change job details"), [&](Project& project) { project.details = *details; });
}

void ExportController::export_matrix() {
  const std::optional<ProjectResult> result = confirmed_result();
  if (!result) return;
  const std::filesystem::path file =
      bench_.ask_where_to_save(tr("Export matrix"), tr("Matrix files (*.txt)"),
                               to_text(bench_.project().scan(result->source)->name) + "-matrix.txt");
  if (file.empty()) return;
  const Eigen::Affine3d matrix = result->result->matrix_of(*result->result->target_from_source);
  bench_.write_plan().add({file}).carry_out([&] { write_matrix(file, matrix); }, bench_.on_backup());
  Q_EMIT bench_.news(tr("Exported the matrix to %1").arg(to_qstring(file)));
}

void ExportController::export_comparison(const QString& filter, const QString& suggestion,
                                         ComparisonForm form) {
  const std::filesystem::path file =
      bench_.ask_where_to_save(tr("Export the comparison"), filter, suggestion);
  if (file.empty()) return;
  bench_.submit_writing(
      tr("Exporting"), bench_.write_plan().add({file}),
      [project = bench_.project(), file, form](const Progress& progress) {
        write_comparison(project, form, file, progress);
        return tr("Exported %1 runs to %2").arg(project.results.size()).arg(to_qstring(file));
      });
}

}  // namespace backsight

#include "moc_export_controller.cpp"
