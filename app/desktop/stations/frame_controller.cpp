#include "app/desktop/stations/frame_controller.hpp"

#include <QMessageBox>
#include <QPushButton>

#include "engine/workflow/site.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

FrameController::FrameController(Workbench& bench, QObject* parent)
    : QObject(parent),
      datum_action(bench.add_action(
          "make-datum", tr("Make the station the dat&um…"), "stand", {},
          [this] {
            propose(
                tr("Put the site into the frame of %1?").arg(to_text(bench_.project().scan(station_)->name)),
                [id = station_](Project& project) { project.set_datum(id); });
          })),
      offer_action(
          bench.add_action("move-site", tr("Mo&ve the site…"), "move", {}, [this] { take_offer(); })),
      anew_action(
          bench.add_action("new-frame", tr("Place the site a&new…"), {}, {},
                           [this] {
                             propose(tr("Place the site by its control, priors or scans, as if it were new?"),
                                     [](Project& project) { project.ask_for_frame(FrameRequest::kAnew); });
                           })),
      bench_(bench) {
  datum_action->setIconText(tr("Datum…"));
  offer_action->setIconText(tr("Move the site…"));
}

void FrameController::refresh(Id station) {
  const Project& project = bench_.project();
  station_ = station;
  const StationOutcome* const outcome = project.is_solved() ? project.outcome_of_station(station) : nullptr;
  datum_action->setEnabled(outcome != nullptr && outcome->group == 0);
  offer_action->setEnabled(project.is_solved() && project.solution->outcome.offer);
  anew_action->setEnabled(project.is_solved() && (project.keeps_frame || project.datum != 0));
}

void FrameController::take_offer() {
  const Solution& solution = *bench_.project().solution;
  if (const std::optional<size_t> station = solution.outcome.offer->station) {
    const Id id = solution.stations[*station];
    propose(tr("Put the site into the frame of %1?").arg(to_text(bench_.project().scan(id)->name)),
            [id](Project& project) { project.set_datum(id); });
  } else {
    propose(tr("Move the site onto its control?"),
            [](Project& project) { project.ask_for_frame(FrameRequest::kOntoControl); });
  }
}

void FrameController::propose(const QString& question, const Document::Change& change) {
  if (!can_be_adjusted(bench_.project()))
    throw UsageError(tr("This needs all the scans of the job.").toStdString());
  Project trial = bench_.project();
  const Id revision = trial.revision;
  change(trial);
  // So that the move is measured even in a job that has not been saved.
  trial.keeps_frame = true;
  const auto adjust = [trial](const Progress& progress) {
    PreparedStations prepared;
    return register_site(trial, {}, prepared, progress);
  };
  bench_.jobs.submit(tr("Finding how far the site would move"), adjust, [=, this](SiteResult result) {
    if (bench_.project().revision != revision) return;
    QMessageBox box(QMessageBox::Question, tr("Change the frame"), {}, QMessageBox::Ok | QMessageBox::Cancel,
                    &bench_.window);
    box.setObjectName("frame-question");
    box.setTextFormat(Qt::PlainText);
    box.setText(question + "\n\n" +
                tr("Its stations will move by %1. Clouds, drawings and reports that were made before will "
                   "stay in the old frame.")
                    .arg(to_text(move_text(result.solution.outcome.moved.value_or(SiteMove()),
                                           bench_.project().metres_per_unit))));
    box.button(QMessageBox::Ok)->setText(tr("&Move the site"));
    box.button(QMessageBox::Cancel)->setText(tr("&Keep the frame"));
    box.setDefaultButton(QMessageBox::Cancel);
    if (box.exec() != QMessageBox::Ok || bench_.project().revision != revision) return;
    bench_.document.edit(tr("change the frame"), [&](Project& project) {
      change(project);
      result.solution.revision = project.revision;
      adopt(result, project);
    });
  });
}

}  // namespace backsight

#include "moc_frame_controller.cpp"
