#include "app/desktop/stations/deliverable_controller.hpp"

#include <QMessageBox>
#include <QPushButton>

#include "app/desktop/shell/paths.hpp"
#include "engine/core/units.hpp"
#include "engine/workflow/slice_picture.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

Points some_moving_points(const Project& project, const MovingByStation& moving) {
  constexpr size_t kMostShown = 150'000;
  Points points;
  for (const auto& [scan, parts] : moving) {
    const StationOutcome& station = *project.outcome_of_station(scan);
    const Pose from_first = translation_by(-project.solution->outcome.stations.front().position) *
                            station.world_from_scan * project.loaded(scan)->scan->file_from_local();
    std::ranges::copy(moved(from_first, parts->sample()), std::back_inserter(points));
  }
  return spread_sample(points, kMostShown);
}

}  // namespace

DeliverableController::DeliverableController(Workbench& bench, ViewController& views,
                                             StationsController& stations, ExportController& exports,
                                             CutController& cuts)
    : moving_action(bench.add_action(
          "show-moving", tr("Show what has &moved"), {}, {},
          [this] {
            if (moving_action->isChecked())
              show_moving([this] { Q_EMIT bench_.news(to_text(moving_text(bench_.project(), moving_))); });
            views_.refresh();
          })),
      slice_action(bench.add_action("export-slice", tr("Export the slice or plan to sca&le…"), "picture", {},
                                    [this] { export_slice(); })),
      bench_(bench),
      views_(views),
      stations_(stations),
      exports_(exports),
      cuts_(cuts) {
  moving_action->setCheckable(true);
  views.add_decorator([this](ViewContent& content) { mark_moving(content); });
  connect(&views, &ViewController::shown, this, [this] {
    moving_action->setEnabled(bench_.project().is_solved());
    slice_action->setEnabled(views_.view_count() == 1 && !views_.grid->contents().front().clouds.empty() &&
                             (!stations_.shows_site() || bench_.project().is_solved()));
    if (!solution_ || solution_ == bench_.project().solution) return;
    solution_.reset();
    moving_.clear();
    moving_action->setChecked(false);
  });
}

void DeliverableController::show_moving(const std::function<void()>& then) {
  const Project project = bench_.project();
  const auto show = [this, then] {
    moving_action->setChecked(true);
    stations_.show_site();
    then();
  };
  if (solution_ == project.solution) {
    show();
    return;
  }
  const auto find = [project](const Progress& progress) {
    const MovingByStation moving = find_moving(project, progress);
    return std::pair(moving, some_moving_points(project, moving));
  };
  bench_.jobs.submit(
      tr("Looking for what has moved"), find,
      [this, show, solution = project.solution](const std::pair<MovingByStation, Points>& found) {
        if (solution != bench_.project().solution) {
          Q_EMIT bench_.problem(tr("The stations changed while they were being compared. Try again."));
          return;
        }
        solution_ = solution;
        std::tie(moving_, shown_) = found;
        show();
      });
}

void DeliverableController::mark_moving(ViewContent& content) const {
  if (!moving_action->isChecked() || !stations_.shows_site() || !solution_ ||
      solution_ != bench_.project().solution)
    return;
  content.markup.push_back(
      {{"moving", tr("Moving points"), QColor(0xff3030)},
       moved(translation_by(solution_->outcome.stations.front().position - content.origin), shown_),
       false,
       2,
       true});
}

void DeliverableController::export_cleaned(std::vector<ExportRequest> requests) {
  show_moving([this, requests = std::move(requests)] {
    // It does not hold the window, so that the view can be turned before the answer.
    auto* const question =
        new QMessageBox(QMessageBox::Question, tr("Leave out what has moved?"),
                        to_text(moving_text(bench_.project(), moving_)) + " " + tr("They are shown in red."),
                        QMessageBox::Ok | QMessageBox::Cancel, &bench_.window);
    question->setObjectName("moving-question");
    question->setInformativeText(
        tr("You can rotate the view before you answer. The scans themselves stay whole."));
    question->button(QMessageBox::Ok)->setText(tr("&Export without them"));
    question->setAttribute(Qt::WA_DeleteOnClose);
    question->setModal(false);
    std::vector<ExportRequest> cleaned = requests;
    leave_out_moving(bench_.project(), moving_, false, cleaned);
    connect(question->button(QMessageBox::Ok), &QPushButton::clicked, this,
            [this, cleaned] { bench_.attempt([&] { exports_.plan_and_write(cleaned); }); });
    connect(&bench_.document, &Document::closing, question, &QDialog::reject);
    question->show();
    question->move(bench_.window.geometry().bottomRight() -
                   QPoint(question->width() + 20, question->height() + 60));
  });
}

void DeliverableController::export_slice() {
  const Project& project = bench_.project();
  const ViewContent& content = views_.grid->contents().front();
  SliceRequest request = stations_.shows_site() ? plan_of_site(project) : SliceRequest();
  for (const CloudItem& item : stations_.shows_site() ? std::vector<CloudItem>() : content.clouds) {
    if (item.legend.key != "source" || content.cloud("aligned") == nullptr) {
      if (views_.grid->switches().is_ticked(item.legend))
        request.scans.push_back({project.loaded(item.scan)->scan, item.world_from_file});
    }
  }
  request.section = cuts_.cut().section().seen_from(translation_by(-content.origin));
  request.axis = cuts_.cut().axis.value_or(2);
  const std::optional<double> unit = project.metres_per_unit;
  const std::filesystem::path file =
      bench_.ask_where_to_save(tr("Export a picture to scale"), tr("PNG with a world file (*.png)"),
                               cuts_.cut().axis ? "slice.png" : "plan.png");
  if (file.empty()) return;
  const WritePlan plan = bench_.write_plan().add(files_beside_picture(file));
  if (stations_.shows_site()) bench_.document.note_delivered();
  bench_.submit_writing(tr("Drawing the picture"), plan, [request, file, unit](const Progress& progress) {
    return tr("Wrote %1 with pixels of %2, and its world file beside it")
        .arg(to_qstring(file), to_text(length_text(write_slice(request, file, progress), unit)));
  });
}

}  // namespace backsight

#include "moc_deliverable_controller.cpp"
