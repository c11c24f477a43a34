#include "app/desktop/compare/compare_controller.hpp"

#include <QInputDialog>

#include "app/desktop/pair/pair_controller.hpp"
#include "engine/compare/presets.hpp"
#include "engine/compare/test_pairs.hpp"
#include "engine/method/sampler.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"
#include "widgets/method/settings_dialog.hpp"

namespace backsight {

CompareController::CompareController(Workbench& bench, const QList<QAction*>& exports)
    : workspace_action(bench.add_action(
          "compare", tr("Compare &methods"), "grid", Qt::CTRL | Qt::Key_M,
          [this] {
            bench_.set_workspace(workspace_action->isChecked() ? Workspace::kCompare : Workspace::kPair);
          })),
      run_action(bench.add_action("compare-run", tr("&Run comparison"), {}, Qt::CTRL | Qt::SHIFT | Qt::Key_R,
                                  [this] { run(); })),
      own_poses_action(
          bench.add_action("own-poses", tr("Show o&wn poses, before refinement"), {}, Qt::Key_O, [] {})),
      variant_action(bench.add_action("compare-variant", tr("Add other &settings…"), "add", {},
                                      [this] { add_variant(); })),
      open_table_action(bench.add_action("open-table", tr("&Open a table of pairs…"), "open", {},
                                         [this] { open_table(); })),
      make_pairs_action(bench.add_action("make-pairs", tr("Make &test pairs from the source…"), "split", {},
                                         [this] { make_pairs(); })),
      panel(new ComparePanel(run_action, variant_action, {open_table_action, make_pairs_action})),
      board(new CompareBoard(QList<QAction*>{own_poses_action} + exports)),
      bench_(bench) {
  workspace_action->setCheckable(true);
  own_poses_action->setCheckable(true);
  own_poses_action->setIconText(tr("Own poses"));
  offer_methods();
  if (bench.plugins.find("auto")) panel->offer({}, {"auto"}, true);
  connect(&bench, &Workbench::methods_changed, this, &CompareController::offer_methods);
  connect(&bench, &Workbench::workspace_changed, this, [this] {
    workspace_action->setChecked(bench_.workspace() == Workspace::kCompare);
    if (!workspace_action->isChecked()) return;
    bench_.attempt([this] { offer_presets(); });
    follow_ticks();
  });
  connect(panel, &ComparePanel::ticks_changed, this, &CompareController::follow_ticks);
  connect(board, &CompareBoard::result_chosen, this, [this](size_t index) {
    bench_.document.browse([index](Project& project) { project.show_result(project.results.at(index).id); });
  });
  connect(board, &CompareBoard::tolerance_edited, this, [this](const Tolerance& tolerance) {
    bench_.document.edit(tr("change tolerance"),
                         [tolerance](Project& project) { project.tolerance = tolerance; });
  });
  connect(&bench.document, &Document::changed, this, &CompareController::refresh);
}

void CompareController::offer_methods() {
  panel->withdraw(
      [this](const Entrant& each) { return !bench_.plugins.find(method_and_sampler(each.method).first); });
  for (const MethodChoice& method : method_choices(bench_.plugins))
    panel->offer(method.title, {method.id.toStdString()}, false);
}

void CompareController::offer_presets() {
  for (const auto& [name, entrant] : read_presets(user_presets_file()))
    panel->offer(tr("Preset: %1").arg(to_text(name)), entrant, false);
}

void CompareController::refresh() {
  const Project& project = bench_.project();
  run_action->setEnabled(project.source != 0 && project.target != 0 && !panel->ticked().empty());
  own_poses_action->setEnabled(workspace_action->isChecked());
  make_pairs_action->setEnabled(project.loaded(project.source) != nullptr);
  panel->show_pair_count(project.pairs.size());
  if (workspace_action->isChecked()) board->show_project(project);
}

void CompareController::follow_ticks() {
  std::vector<Parameter> parameters;
  for (const Entrant& entrant : panel->ticked()) {
    bench_.attempt([&] {
      for (const Parameter& each : bench_.plugins.method(entrant.method).parameters())
        parameters.push_back(each);
    });
  }
  panel->show_sweep_keys(parameters);
  refresh();
}

Id CompareController::next_result() const {
  const std::vector<ProjectResult>& results = bench_.project().results;
  const std::vector<size_t> order = board->runs().row_order();
  for (size_t place = 0; place + 1 < order.size(); ++place) {
    if (results.at(order[place]).id == bench_.project().shown_result) return results.at(order[place + 1]).id;
  }
  return 0;
}

void CompareController::add_variant() {
  const QList<MethodChoice> methods = method_choices(bench_.plugins);
  QStringList titles;
  for (const MethodChoice& method : methods) titles << method.title;
  bool is_chosen = false;
  const QString title = QInputDialog::getItem(&bench_.window, tr("Add other settings"),
                                              tr("Of which method?"), titles, 0, false, &is_chosen);
  if (!is_chosen || !titles.contains(title)) return;
  const std::string id = methods[titles.indexOf(title)].id.toStdString();
  const Method& method = bench_.plugins.method(id);
  const std::optional<Settings> settings =
      ask_for_settings(&bench_.window, title, to_text(method.summary()), method.parameters());
  if (settings)
    panel->offer(to_text(Entrant{title.toStdString(), *settings}.label()).replace(':', ": "), {id, *settings},
                 true);
}

void CompareController::run() {
  bench_.set_workspace(Workspace::kCompare);
  Q_EMIT bench_.fresh_start();
  const Project& project = bench_.project();
  const Sweep sweep = panel->sweep();
  const std::vector<Entrant> entrants = bench_.plugins.line_up(panel->ticked(), sweep);
  const std::vector<ProjectPair> pairs =
      panel->wants_all_pairs() ? project.pairs : std::vector{project.pair(project.source, project.target)};
  Comparison comparison(project, pairs, entrants);
  comparison.time_limit = panel->time_limit();
  if (!sweep.key.empty())
    bench_.document.edit(tr("choose sweep"), [&](Project& edited) { edited.swept_key = sweep.key; });

  const auto take = bench_.from_worker<ProjectResult>(
      [this, runs = comparison.runs, next = std::make_shared<size_t>(0)](const ProjectResult& run) {
        if (bench_.still_holds(runs.at((*next)++)))
          bench_.document.edit(tr("run"), [&](Project& edited) { edited.add_result(run); });
      });
  // A result is shown only at the end: drawing takes the same cores, and would slow the runs.
  bench_.jobs.submit(
      tr("Comparing"),
      [&plugins = bench_.plugins, comparison, take](const Progress& progress) {
        run_comparison(comparison, plugins, take, progress);
        return true;
      },
      [this, first = project.next_id](bool /*done*/) {
        bench_.document.browse([first](Project& now) {
          if (now.shown_result < first && now.result(first) != nullptr) now.show_result(first);
        });
      });
}

void CompareController::open_table() {
  const std::filesystem::path file =
      bench_.ask_for_file(tr("Open a table of pairs"), tr("Tables (*.tsv *.csv *.txt);;All files (*)"));
  if (!file.empty())
    submit_table(tr("Opening the pairs"),
                 [file](const Progress& /*progress*/) { return read_pair_table(file); });
}

void CompareController::make_pairs() {
  const ScanPtr scan = bench_.project().loaded(bench_.project().source)->scan;
  const QString about =
      tr("Cuts overlapping parts from %1, samples them differently and moves one by a known random pose.")
          .arg(to_text(scan->name));
  const std::optional<Settings> settings =
      ask_for_settings(&bench_.window, tr("Make test pairs"), about, test_pair_description().parameters());
  if (!settings) return;
  const std::filesystem::path folder =
      bench_.ask_where_to_save(tr("Name a new folder for the test pairs"), {}, "test-pairs");
  if (folder.empty()) return;
  submit_table(tr("Making test pairs"),
               [scan, folder, options = test_pair_description().read(*settings), plan = bench_.write_plan(),
                tell = bench_.on_backup()](const Progress& progress) {
                 return make_test_pairs(*scan, options, folder, plan, tell, progress);
               });
}

void CompareController::submit_table(const QString& title,
                                     const std::function<PairTable(const Progress&)>& make) {
  Q_EMIT bench_.fresh_start();
  const auto load = [make](const Progress& progress) {
    return load_table_scans(make(progress.part(0, 0.2)), progress.part(0.2, 1));
  };
  bench_.jobs.submit(title, load, [this](const LoadedTable& loaded) {
    for (const std::string& problem : loaded.problems) Q_EMIT bench_.problem(to_text(problem));
    bench_.document.edit(tr("add pairs"), [&](Project& project) { add_table(loaded, project); });
    panel->choose_all_pairs();
    bench_.set_workspace(Workspace::kCompare);
  });
}

}  // namespace backsight

#include "moc_compare_controller.cpp"
