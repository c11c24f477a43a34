#include "app/desktop/pair/pair_controller.hpp"

#include "app/desktop/pair/preset_menu.hpp"
#include "engine/io/matrix_file.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

QList<MethodChoice> method_choices(const PluginRegistry& plugins, std::string_view kind) {
  QList<MethodChoice> choices;
  for (const PluginEntry& entry : plugins.entries()) {
    if (entry.kind == kind) choices.append({to_text(entry.id), to_text(entry.title)});
  }
  return choices;
}

PairController::PairController(Workbench& bench)
    : register_action(bench.add_action("register-pair", tr("&Register"), "register", Qt::CTRL | Qt::Key_R,
                                       [this] { start_registration(); })),
      fit_scale_action(bench.add_action("fit-scale", tr("Register and fit the s&cale"), {}, {},
                                        [this] { register_with_scale(); })),
      swap_action(bench.add_action("swap", tr("S&wap source and target"), "swap", Qt::Key_X,
                                   [this] {
                                     bench_.document.edit(tr("swap source and target"), [](Project& project) {
                                       project.choose_source(project.target);
                                     });
                                   })),
      start_from_result_action(bench.add_action(
          "start-from-result", tr("Start from this r&esult"), {}, {},
          [this] {
            set_start(bench_.project().result(bench_.project().shown_result)->result->target_from_source);
          })),
      load_start_action(bench.add_action("load-start", tr("Start from a &matrix…"), {}, {},
                                         [this] {
                                           const std::filesystem::path file =
                                               bench_.ask_for_file(tr("Start from a matrix"),
                                                                   tr("Matrix files (*.txt);;All files (*)"));
                                           if (!file.empty()) set_start(read_pair_matrix(file));
                                         })),
      clear_start_action(bench.add_action("clear-start", tr("Start from the &files' positions"), {}, {},
                                          [this] { set_start({}); })),
      load_truth_action(
          bench.add_action("load-truth", tr("Load the &true matrix…"), {}, {}, [this] { load_truth(); })),
      method_panel(new MethodPanel(method_choices(bench.plugins), method_choices(bench.plugins, "sampler"),
                                   register_action, new PresetMenu(bench))),
      scan_panel(make_scan_panel()),
      bench_(bench) {
  connect(method_panel, &MethodPanel::method_chosen, this, [this](const QString& id) {
    if (id.toStdString() != bench_.project().method)
      bench_.document.edit(tr("choose method"), [&](Project& project) { project.method = id.toStdString(); });
  });
  connect(&method_panel->form(), &ParameterForm::settings_edited, this, [this](const Settings& settings) {
    bench_.document.edit(tr("change parameter"),
                         [&](Project& project) { project.settings_by_method[project.method] = settings; });
  });
  connect(&bench.document, &Document::changed, this, &PairController::refresh);
  connect(&bench, &Workbench::methods_changed, this, [this] {
    method_panel->set_methods(method_choices(bench_.plugins));
    refresh();
  });
  connect(&bench, &Workbench::workspace_changed, this, &PairController::refresh);
  for (const auto signal : {&JobQueue::succeeded, &JobQueue::cancelled})
    connect(&bench.jobs, signal, this, &PairController::refresh);
}

ScanList* PairController::make_scan_panel() {
  auto* const list = new ScanList(swap_action);
  const auto on = [&](void (ScanList::*signal)(Id), const QString& name, void (Project::*change)(Id)) {
    connect(
        list, signal, this,
        [this, name, change](Id id) {
          bench_.document.edit(name, [&](Project& project) { (project.*change)(id); });
        },
        Qt::QueuedConnection);
  };
  on(&ScanList::source_chosen, tr("choose source"), &Project::choose_source);
  on(&ScanList::target_chosen, tr("choose target"), &Project::choose_target);
  on(&ScanList::removal_requested, tr("remove scan"), &Project::remove_scan);
  return list;
}

void PairController::refresh() {
  const Project& project = bench_.project();
  const bool has_pair = project.loaded(project.source) && project.loaded(project.target);
  const ProjectResult* const shown = project.result(project.shown_result);
  for (QAction* action : {register_action, swap_action, load_start_action, load_truth_action})
    action->setEnabled(has_pair);
  if (bench_.workspace() == Workspace::kSequence) register_action->setEnabled(true);
  fit_scale_action->setEnabled(has_pair && bench_.workspace() == Workspace::kPair);
  start_from_result_action->setEnabled(shown != nullptr && shown->result->target_from_source);
  clear_start_action->setEnabled(project.pair(project.source, project.target).start.has_value());
  scan_panel->show_project(project, bench_.workspace() == Workspace::kStations, !bench_.jobs.is_idle());

  if (method_panel->shown_method() != to_text(project.method)) {
    try {
      const Method& method = bench_.plugins.method(project.method);
      method_panel->show_method(to_text(project.method), to_text(method.summary()), method.parameters());
    } catch (const std::runtime_error& error) {
      method_panel->show_method(to_text(project.method), QString::fromUtf8(error.what()), {});
    }
  }
  method_panel->form().show_settings(project.settings());
}

Pose PairController::read_pair_matrix(const std::filesystem::path& file) const {
  const Project& project = bench_.project();
  if (!project.loaded(project.source) || !project.loaded(project.target)) return read_matrix(file);
  return read_matrix(file, project.loaded(project.source)->scan->scale,
                     project.loaded(project.target)->scan->scale);
}

void PairController::start_registration() {
  if (bench_.workspace() == Workspace::kStations) {
    Q_EMIT all_wanted();
    return;
  }
  if (bench_.workspace() == Workspace::kSequence) {
    Q_EMIT odometry_wanted();
    return;
  }

  if (!method_panel->form().commit()) return;
  Q_EMIT bench_.fresh_start();
  const Project& project = bench_.project();
  const PairJob job = pair_job(project, project.source, project.target);
  check_entrant(job.entrant, bench_.plugins);
  bench_.submit_pair(tr("Registering %1").arg(pair_text(project, project.source, project.target)),
                     tr("register"), job);
}

void PairController::register_with_scale() {
  if (!method_panel->form().commit()) return;
  Q_EMIT bench_.fresh_start();
  const Project& project = bench_.project();
  PairJob job = pair_job(project, project.source, project.target);
  job.fits_scale = true;
  const auto work = [&plugins = bench_.plugins, job, loaded = project.loaded(project.source),
                     unit = project.metres_per_unit](const Progress& progress) {
    const ProjectResult run = run_pair(job, plugins, progress);
    const bool has_failed = run.result->judgement.verdict == Verdict::kFailed;
    return std::pair(run, has_failed ? nullptr : with_fitted_scale(*loaded, run.result->scale, unit));
  };
  bench_.jobs.submit(tr("Fitting the scale"), work, [this, job](const auto& found) {
    if (!bench_.still_holds(job)) return;
    if (!found.second) {
      Q_EMIT bench_.problem(tr("No scale was found at which the scans fit. The source stays as it was."));
      return;
    }
    bench_.document.edit(tr("fit scale"), [&](Project& edited) {
      edited.add_scan(found.second);
      edited.show_result(edited.add_result(found.first));
    });
    Q_EMIT bench_.news(
        tr("The source is now scaled. Its earlier results no longer apply; Undo brings them back"));
  });
}

void PairController::set_start(const std::optional<Pose>& start) {
  bench_.document.edit(tr("set start"), [&](Project& project) {
    ProjectPair pair = project.pair(project.source, project.target);
    pair.start = start;
    project.set_pair(pair);
    project.shown_result = 0;
  });
}

void PairController::load_truth() {
  const std::filesystem::path file =
      bench_.ask_for_file(tr("Load the true matrix"), tr("Matrix files (*.txt);;All files (*)"));
  if (file.empty()) return;
  const Pose truth = read_pair_matrix(file);
  bench_.document.edit(tr("load true matrix"), [&](Project& project) {
    ProjectPair pair = project.pair(project.source, project.target);
    pair.truth = truth;
    project.set_pair(pair);
  });
  Q_EMIT bench_.news(tr("New results for this pair will show their error"));
}

}  // namespace backsight

#include "moc_pair_controller.cpp"
