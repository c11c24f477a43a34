#include "app/desktop/stations/mending_controller.hpp"

#include "widgets/common/parts.hpp"

namespace backsight {

MendingController::MendingController(Workbench& bench, NetworkBoard& board, QObject* parent)
    : QObject(parent), bench_(bench) {
  board.plan().moving_with = [this](Id scan) { return moving_with(bench_.project(), scan); };
  connect(&board.joins(), &JoinList::placement_chosen, this, [this](size_t join, size_t placement) {
    bench_.attempt([&] { take_placement(join, placement); });
  });
  connect(&board.plan(), &PlanCanvas::station_placed, this, [this, &board](Id scan, double x, double y) {
    drop_station({scan, {x, y}, board.plan_page().shown_height()});
  });
}

void MendingController::take_placement(size_t join, size_t placement) {
  const PairJob job = job_for_placement(bench_.project(), join, placement);
  bench_.jobs.submit(
      tr("Refining the placement"),
      [&plugins = bench_.plugins, job](const Progress& progress) { return run_pair(job, plugins, progress); },
      [this, job](const ProjectResult& link) {
        if (bench_.still_holds(job)) tie(tr("take placement"), link);
      });
}

void MendingController::drop_station(const RoughPlace& rough) {
  const auto keep_as_prior = [this, rough] {
    bench_.document.edit(tr("place station"), [&](Project& project) {
      place_station(rough.scan, rough.place, rough.height, project);
    });
  };
  // Before the first run nothing stands firm enough to snap to.
  if (bench_.project().outcome_of_station(rough.scan) == nullptr) return keep_as_prior();
  const QString name = to_text(bench_.project().scan(rough.scan)->name);
  Q_EMIT bench_.fresh_start();
  bench_.jobs.submit(
      tr("Fitting %1 in").arg(name),
      [&plugins = bench_.plugins, project = bench_.project(), rough](const Progress& progress) {
        const std::optional<PairJob> job = job_for_snap(project, rough, progress.part(0, 0.8));
        return job ? std::optional(run_pair(*job, plugins, progress.part(0.8, 1))) : std::nullopt;
      },
      [this, name, keep_as_prior,
       revision = bench_.project().revision](const std::optional<ProjectResult>& link) {
        if (bench_.project().revision != revision) return;
        if (link) return tie(tr("snap station"), *link);
        keep_as_prior();
        Q_EMIT bench_.problem(tr("%1 does not fit there in one clear way. The place is kept as its prior for "
                                 "the next Register all.")
                                  .arg(name));
      });
}

void MendingController::tie(const QString& step, const ProjectResult& link) {
  bench_.document.edit(step,
                       [&](Project& project) { project.set_mark(project.set_link(link), Mark::kSuccess); });
}

}  // namespace backsight

#include "moc_mending_controller.cpp"
