#include "app/desktop/stations/stations_controller.hpp"

#include "app/desktop/pair/pair_controller.hpp"
#include "app/desktop/stations/mending_controller.hpp"
#include "engine/core/units.hpp"
#include "engine/workflow/link_cache.hpp"
#include "engine/workflow/survey_import.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

StationsController::StationsController(Workbench& bench, const QList<QAction*>& outputs)
    : register_action(bench.add_action("register-all-stations", tr("Register &all"), "register",
                                       Qt::CTRL | Qt::Key_Return, [this] { register_all(); })),
      site_action(bench.add_action("whole-site", tr("Show all s&tations"), "network", Qt::Key_A,
                                   [this] { show_site(); })),
      plan_action(bench.add_action("full-plan", tr("&Full plan"), "view-top", Qt::CTRL | Qt::Key_L,
                                   [this] { show_site(); })),
      disable_action(
          bench.add_action("disable-link", tr("&Disable the link"), "close", Qt::Key_D,
                           [this] {
                             bench_.document.edit(tr("disable or enable link"), [this](Project& project) {
                               project.set_disabled(project.shown_result, disable_action->isChecked());
                             });
                           })),
      redo_menu(new QMenu(tr("Redo the link &with"), &bench.window)),
      add_link_action(bench.add_action("add-link", tr("Add a &link…"), "add", {},
                                       [this] {
                                         if (const auto ends =
                                                 ask_for_link(&bench_.window, bench_.project(), station_))
                                           link_pair(ends->first, ends->second, bench_.project().method);
                                       })),
      lock_action(bench.add_action("lock-station", tr("L&ock the station"), "lock", Qt::Key_L,
                                   [this] {
                                     const bool locks = lock_action->isChecked();
                                     lock_action->setChecked(!locks);
                                     bench_.document.edit(
                                         tr("lock or unlock station"),
                                         [&](Project& project) { project.set_locked(station_, locks); });
                                   })),
      priors_action(bench.add_action("import-priors", tr("Import &priors…"), "open", {},
                                     [this] { import_priors_from_file(); })),
      clear_priors_action(bench.add_action("clear-priors", tr("Clear the priors"), "remove", {},
                                           [this] {
                                             bench_.document.edit(tr("clear priors"), [](Project& project) {
                                               for (const ProjectScan& scan : project.scans)
                                                 project.set_prior(scan.id, {});
                                             });
                                           })),
      frame(new FrameController(bench, this)),
      panel(new SitePanel(register_action, frame->offer_action, outputs)),
      plan_frame(column_of({}, 0)),
      bench_(bench) {
  site_action->setIconText(tr("All stations"));
  disable_action->setIconText(tr("Disable"));
  add_link_action->setIconText(tr("Add…"));
  lock_action->setIconText(tr("Lock"));
  redo_menu->menuAction()->setIconText(tr("Redo with"));
  for (QAction* action : {disable_action, lock_action, plan_action}) action->setCheckable(true);
  list_methods_to_redo_with();
  connect(&bench, &Workbench::methods_changed, this, &StationsController::list_methods_to_redo_with);
  connect(panel, &SitePanel::options_edited, this, [this](const NetworkOptions& options) {
    bench_.document.edit(tr("change station settings"), [&](Project& project) {
      if (options.placed != project.network.placed && options.placed != Placed::kNo) project.datum = 0;
      project.network = options;
      project.revise();
    });
  });
  connect(&bench.document, &Document::closing, this, [this] {
    prepared_ = std::make_shared<PreparedStations>();
    shows_pair_ = false;
    adjusted_ = -1;
  });
  connect(&bench.document, &Document::changed, this, &StationsController::refresh);
  connect(&bench.jobs, &JobQueue::ended, this, &StationsController::refresh);
  connect(&bench, &Workbench::workspace_changed, this, [this] {
    shows_pair_ = false;
    refresh();
  });
}

NetworkBoard* StationsController::make_board(const QList<QAction*>& control_actions,
                                             const QList<QAction*>& target_actions) {
  board = new NetworkBoard({{site_action, disable_action, redo_menu->menuAction(), add_link_action},
                            {lock_action, frame->datum_action, priors_action, clear_priors_action},
                            control_actions,
                            target_actions,
                            plan_action});
  new MendingController(bench_, *board, this);
  connect(board, &NetworkBoard::filter_changed, this, &StationsController::refresh);
  connect(board, &NetworkBoard::link_chosen, this, &StationsController::choose_link);
  connect(board, &NetworkBoard::point_chosen, this, &StationsController::choose_point);
  connect(board, &NetworkBoard::target_chosen, this, &StationsController::choose_target);
  connect(board, &NetworkBoard::station_chosen, this, [this](Id scan) {
    station_ = scan;
    show_site();
  });
  connect(&board->plan(), &PlanCanvas::nothing_chosen, this, &StationsController::show_site);

  return board;
}

const ProjectResult* StationsController::chosen_link() const {
  const Project& project = bench_.project();
  return shows_pair_ && project.is_link(project.shown_result) ? project.result(project.shown_result)
                                                              : nullptr;
}

void StationsController::choose_link(Id link) {
  shows_pair_ = true;
  bench_.document.browse([link](Project& project) { project.show_result(link); });
}

void StationsController::choose_point(std::optional<size_t> point) {
  point_ = point;
  refresh();
}

void StationsController::choose_target(Id scan, size_t index) {
  target_ = {scan, index};
  refresh();
}

void StationsController::show_site() {
  bench_.set_workspace(Workspace::kStations);
  shows_pair_ = false;
  bench_.document.browse([](Project& project) { project.shown_result = 0; });
}

void StationsController::list_methods_to_redo_with() {
  qDeleteAll(redo_menu->actions());
  for (const MethodChoice& method : method_choices(bench_.plugins)) {
    redo_menu->addAction(bench_.add_action(qPrintable("redo-with-" + method.id), method.title, {}, {},
                                           [this, id = method.id.toStdString()] {
                                             if (chosen_link() != nullptr)
                                               link_pair(chosen_link()->source, chosen_link()->target, id);
                                           }));
  }
}

void StationsController::refresh() {
  const Project& project = bench_.project();
  const bool is_on = bench_.workspace() == Workspace::kStations;
  // An undo may bring a link back on show, or take its scans away.
  shows_pair_ = is_on && (shows_pair_ || project.is_link(project.shown_result)) &&
                project.scan(project.source) != nullptr && project.scan(project.target) != nullptr;
  if (project.scan(station_) == nullptr) station_ = 0;
  if (point_ >= project.control.size()) point_.reset();
  const auto count = std::ranges::count_if(project.scans, &ProjectScan::is_station);
  if (bench_.jobs.is_idle()) is_registering_ = false;
  register_action->setEnabled(count >= 2 && !is_registering_);
  for (QAction* action : {add_link_action, priors_action, plan_action}) action->setEnabled(count >= 2);
  for (QAction* action : {disable_action, redo_menu->menuAction()})
    action->setEnabled(chosen_link() != nullptr);
  site_action->setEnabled(!shows_site());
  disable_action->setChecked(chosen_link() != nullptr && chosen_link()->is_disabled);
  lock_action->setEnabled(is_on && station_ != 0);
  lock_action->setChecked(station_ != 0 && project.scan(station_)->locked);
  frame->refresh(is_on ? station_ : 0);
  clear_priors_action->setEnabled(
      std::any_of(project.scans.begin(), project.scans.end(),
                  [](const ProjectScan& scan) { return scan.prior.has_value(); }));
  if (is_on) {
    adjust_if_due();
    panel->show_project(project, come_with_poses(project), shows_pair_, !bench_.jobs.is_idle());
    board->show_project(project, chosen_link() == nullptr ? 0 : chosen_link()->id, station_, point_, target_);
  }
  board->lend_plan(shows_full_plan() ? plan_frame : nullptr);
  Q_EMIT choice_changed();
}

void StationsController::adjust_if_due() {
  const Project& project = bench_.project();
  if (project.is_solved()) adjusted_ = -1;
  if (project.is_solved() || !bench_.jobs.is_idle() || !can_be_adjusted(project) ||
      std::exchange(adjusted_, project.revision) == project.revision)
    return;
  // It follows from the user's last step, and is undone with that.
  bench_.jobs.submit(
      tr("Adjusting"),
      [project, prepared = prepared_](const Progress& progress) {
        return register_site(project, {}, *prepared, progress);
      },
      [this, prepared = prepared_](const SiteResult& result) {
        if (prepared == prepared_) bench_.document.amend([&](Project& now) { adopt(result, now); });
      });
}

bool StationsController::settle_given_poses() {
  const Project& project = bench_.project();
  if (project.solution || project.network.placed != Placed::kNo || !come_with_poses(project)) return true;
  const std::optional<Placed> placed = ask_about_poses(&bench_.window);
  if (placed > Placed::kNo) {
    bench_.document.edit(tr("change station settings"), [&](Project& now) {
      now.network.placed = *placed;
      now.revise();
    });
  }
  return placed.has_value();
}

void StationsController::register_all() {
  if (!settle_given_poses()) return;
  const Project& project = bench_.project();
  const LinkSearch search = link_search(project, bench_.plugins, LinkCache::default_folder());
  show_site();
  Q_EMIT bench_.fresh_start();
  bench_.jobs.submit(
      tr("Registering all stations"),
      [project, search, prepared = prepared_](const Progress& progress) {
        return register_site(project, search, *prepared, progress);
      },
      [this, prepared = prepared_](const SiteResult& result) {
        if (prepared != prepared_) return;
        if (result.solution.revision != bench_.project().revision) {
          Q_EMIT bench_.problem(
              tr("The stations changed during the run. Press Register all again; its links are kept."));
          return;
        }
        bench_.document.edit(tr("register all"), [&](Project& now) { adopt(result, now); });
        for (const std::string& warning : result.warnings) Q_EMIT bench_.problem(to_text(warning));
        if (!result.solution.outcome.joins.empty()) board->show_joins_tab();
        Q_EMIT bench_.news(tr("Registered %1 stations in %2")
                               .arg(result.solution.stations.size())
                               .arg(to_text(seconds_text(result.solution.outcome.seconds))));
      });
  is_registering_ = true;
  refresh();
}

void StationsController::link_pair(Id source, Id target, const std::string& method) {
  const Project& project = bench_.project();
  if (!project.loaded(source) || !project.loaded(target))
    throw UsageError(tr("A link needs both its scans.").toStdString());
  PairJob job = link_job(project, source, target);
  job.entrant = {method, project.settings_of(method)};
  check_entrant(job.entrant, bench_.plugins);
  submit_link(tr("Registering %1").arg(pair_text(project, source, target)), tr("register link"), job);
}

void StationsController::submit_link(const QString& title, const QString& step, const PairJob& job,
                                     Mark mark) {
  const auto work = [&plugins = bench_.plugins, job](const Progress& progress) {
    return run_pair(job, plugins, progress);
  };
  bench_.jobs.submit(title, work, [this, step, job, mark](ProjectResult link) {
    if (!bench_.still_holds(job)) return;
    link.mark = mark;
    bench_.set_workspace(Workspace::kStations);
    bench_.document.edit(step, [&](Project& project) {
      // A start set by hand has served its turn.
      ProjectPair pair = project.pair(link.source, link.target);
      if (std::exchange(pair.start, {})) project.set_pair(pair);
      project.show_result(project.set_link(link));
    });
  });
}

void StationsController::import_priors_from_file() {
  const std::filesystem::path file =
      bench_.ask_for_file(tr("Import priors"), tr("Tables (*.csv *.tsv *.txt);;All files (*)"));
  if (file.empty()) return;
  Q_EMIT bench_.fresh_start();
  std::vector<std::string> warnings;
  bench_.document.edit(tr("import priors"), [&](Project& project) {
    warnings = import_priors(file, project);
    project.add_table(file);
  });
  for (const std::string& warning : warnings) Q_EMIT bench_.problem(to_text(warning));
  show_site();
}

}  // namespace backsight

#include "moc_stations_controller.cpp"
