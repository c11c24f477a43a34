#include "app/desktop/sequence/sequence_controller.hpp"

#include <QInputDialog>
#include <QStandardPaths>

#include "app/desktop/pair/pair_controller.hpp"
#include "app/desktop/shell/file_controller.hpp"
#include "app/desktop/shell/paths.hpp"
#include "engine/report/sequence_summary.hpp"
#include "engine/workflow/demos/simulated_drive.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

QAction* with_short_name(QAction* action, const QString& name) {
  action->setToolTip(action->toolTip());
  action->setIconText(name);
  return action;
}

}  // namespace

SequenceController::SequenceController(Workbench& bench)
    : actions{with_short_name(
                  bench.add_action(
                      "open-sequence", tr("Open a se&quence…"), "open", {},
                      [this] {
                        open(bench_.ask_for_files(
                                 tr("Open a bag, a capture, a laser log, or frames in their order"),
                                 tr("Scans (%1);;All files (*)").arg(scan_patterns(false))),
                             {});
                      }),
                  tr("Open…")),
              with_short_name(bench.add_action("demo-walk", tr("Simulated &walk through a lab"), {}, {},
                                               [this] { open_demo(); }),
                              tr("Demo")),
              bench.add_action("odometry", tr("Run &odometry"), "register", {}, [this] { run(); }),
              with_short_name(bench.add_action("load-reference", tr("Load a &reference trajectory…"), {}, {},
                                               [this] { load_reference(); }),
                              tr("Reference…")),
              with_short_name(bench.add_action("export-map", tr("Export the ma&p…"), "export", {},
                                               [this] { save_map(false); }),
                              tr("Map…")),
              with_short_name(bench.add_action("export-trajectory", tr("Export the &trajectory…"), "export",
                                               {}, [this] { save_trajectory(); }),
                              tr("Trajectory…")),
              with_short_name(bench.add_action("map-as-scan", tr("Add the map as a &scan…"), {}, {},
                                               [this] { save_map(true); }),
                              tr("Map as scan…")),
              bench.add_action("remove-run", tr("R&emove run"), {}, {}, [this] { remove_run(); })},
      panel(
          new SequencePanel(method_choices(bench.plugins, "odometry") + method_choices(bench.plugins, "pair"),
                            method_choices(bench.plugins, "sampler"), actions)),
      player(bench),
      bench_(bench) {
  for (QComboBox* box : {panel->methods, panel->samplers}) {
    connect(box, &QComboBox::activated, this, [this, box] {
      is_method_chosen_ |= box == panel->methods;
      programme_.settings.clear();
      show_method();
      refresh();
    });
  }
  connect(&bench, &Workbench::methods_changed, this, [this] {
    list_methods(method_choices(bench_.plugins, "odometry") + method_choices(bench_.plugins, "pair"),
                 *panel->methods);
    programme_.settings.clear();
    show_method();
  });
  connect(panel->form, &ParameterForm::settings_edited, this, [this](const Settings& settings) {
    programme_.settings = settings;
    if (programme_.sampler != nullptr) player.show(programme_);
  });
  connect(panel->runs, &QComboBox::activated, this, [this](int index) {
    bench_.document.browse([index](Project& project) { project.recording->shown_run = index; });
  });
  connect(panel, &SequencePanel::closure_switched, this, &SequenceController::switch_closure);
  connect(&bench.document, &Document::changed, this, &SequenceController::follow_project);
  connect(&bench.document, &Document::closing, this, [this] { tried_ = 0; });
  // Not before: it loads the method's module.
  connect(&bench, &Workbench::workspace_changed, this, [this] {
    if (bench_.workspace() == Workspace::kSequence) show_method();
  });
  refresh();
}

std::string SequenceController::chosen_id() const {
  return joint_id(panel->methods->currentData().toString().toStdString(),
                  panel->samplers->currentData().toString().toStdString());
}

void SequenceController::show_method() {
  bench_.attempt([this] {
    const OdometryRequest request = bench_.plugins.odometry_request(chosen_id(), {});
    programme_.sampler = request.sampler;
    panel->offer_local_map(dynamic_cast<const PairMethod*>(request.method) != nullptr);
    panel->form->set_parameters(joint_parameters(*request.method, request.sampler));
    panel->form->show_settings(programme_.settings);
  });
}

void SequenceController::open(const std::vector<std::filesystem::path>& files, const std::string& topic) {
  using Opened = std::pair<ProjectRecording, std::vector<ros::TopicChoice>>;
  if (files.empty()) return;
  const auto work = [files, topic](const Progress& progress) -> Opened {
    try {
      return {open_recording({0, files, topic}, progress), {}};
    } catch (const ros::UnclearTopic& error) {
      return {{}, error.topics};
    }
  };
  bench_.jobs.submit(tr("Opening"), work, [this, files](const Opened& found) {
    found.second.empty() ? take(found.first) : ask_for_topic(files, found.second);
  });
}

void SequenceController::ask_for_topic(const std::vector<std::filesystem::path>& files,
                                       const std::vector<ros::TopicChoice>& topics) {
  QStringList labels;
  for (const ros::TopicChoice& topic : topics)
    labels << tr("%1   (%2, %3 messages)")
                  .arg(to_text(topic.name), to_text(topic.type), QString::number(topic.messages));
  QInputDialog question(&bench_.window);
  question.setWindowTitle(tr("Choose a topic"));
  question.setLabelText(tr("The bag has several topics with scans. Which is to be followed?"));
  question.setOption(QInputDialog::UseListViewForComboBoxItems);
  question.setComboBoxItems(labels);
  question.resize(560, 260);
  if (question.exec() == QDialog::Accepted) open(files, topics.at(labels.indexOf(question.textValue())).name);
}

void SequenceController::open_demo() {
  constexpr size_t kFrames = 80;
  const auto work = [file = to_path(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) /
                            "demos/lab/lab.pcap"](const Progress& progress) {
    write_drive({make_drive("lab", 1, kFrames / 10.0), kLidarRangeNoise, 1}, kFrames, file, progress);
    return open_recording({0, {file}}, {});
  };
  bench_.jobs.submit(tr("Making the demo"), work,
                     [this](const ProjectRecording& recording) { take(recording); });
}

void SequenceController::take(const ProjectRecording& recording) {
  const bool was_empty =
      bench_.project().scans.empty() && bench_.document.file().empty() && !bench_.document.is_modified();
  bench_.document.edit(tr("open recording"), [&](Project& project) { set_recording(recording, project); });
  // A recording that was only looked at is not worth a question on closing.
  if (was_empty) bench_.document.history().setClean();
  bench_.set_workspace(Workspace::kSequence);
  report(recording.loaded->problems);
}

bool SequenceController::holds(Id recording) const {
  return bench_.project().recording && bench_.project().recording->id == recording;
}

void SequenceController::load_missing() {
  const ProjectRecording& stored = *bench_.project().recording;
  if (std::exchange(tried_, stored.id) == stored.id) return;
  bench_.jobs.submit(
      tr("Opening the recording"),
      [stored](const Progress& progress) { return open_recording(stored, progress); },
      [this](const ProjectRecording& recording) {
        tried_ = 0;
        if (!holds(recording.id)) return;
        bench_.document.browse([&](Project& project) {
          project.recording->loaded = recording.loaded;
          project.recording->frames = recording.frames;
        });
        report(recording.loaded->problems);
      });
}

void SequenceController::follow_project() {
  const std::optional<ProjectRecording>& recording = bench_.project().recording;
  if (recording && !recording->loaded) load_missing();
  const SequencePtr sequence = recording ? recording->loaded : nullptr;
  const auto [runs, shown] = shelf_.follow_project();
  if (sequence == programme_.sequence && runs == programme_.runs && shown == programme_.shown) return;
  const SequencePtr before = std::exchange(programme_.sequence, sequence);
  programme_.runs = runs;
  programme_.shown = shown;
  if (sequence && sequence != before) {
    const int usual = panel->methods->findData(to_text(usual_odometry(*sequence)));
    if ((!is_method_chosen_ || (before && before->is_planar) != sequence->is_planar) && usual >= 0 &&
        usual != panel->methods->currentIndex()) {
      panel->methods->setCurrentIndex(usual);
      programme_.settings.clear();
    }
    show_method();
    Q_EMIT opened(sequence->files, sequence->topic);
  }
  refresh();
}

void SequenceController::load_reference() {
  const std::filesystem::path file =
      bench_.ask_for_file(tr("Load a reference trajectory"),
                          tr("KITTI, TUM or a table (*.txt *.tum *.tsv *.csv);;All files (*)"));
  if (file.empty() || !programme_.sequence) return;
  const auto work = [file, before = programme_.sequence](const Progress& /*progress*/) {
    auto sequence = std::make_shared<Sequence>(*before);
    backsight::load_reference(file, *sequence);
    return sequence;
  };
  bench_.jobs.submit(tr("Reading the reference"), work,
                     [this, file, id = bench_.project().recording->id](const SequencePtr& sequence) {
                       if (!holds(id)) return;
                       bench_.document.edit(tr("load reference"), [&](Project& project) {
                         project.recording->loaded = sequence;
                         project.recording->reference = file;
                       });
                       Q_EMIT bench_.news(tr("Runs now show their errors against this reference"));
                     });
}

void SequenceController::run() {
  if (!panel->form->commit()) return;
  const OdometryChoice choice{panel->methods->currentData().toString().toStdString(),
                              panel->samplers->currentData().toString().toStdString(), programme_.settings,
                              panel->uses_local_map(), panel->closes_loops()};
  Q_EMIT bench_.fresh_start();
  bench_.set_workspace(Workspace::kSequence);
  const auto work = [sequence = programme_.sequence, choice,
                     &plugins = bench_.plugins](const Progress& progress) {
    Trajectory trajectory =
        run_odometry(*sequence, choice.request_for(*sequence, plugins), progress.part(0, 0.8));
    return std::make_shared<const SequenceRun>(
        view_of_run(*sequence, choice.label_for(*sequence), std::move(trajectory), progress.part(0.8, 1)));
  };
  bench_.jobs.submit(
      tr("Odometry"), work, [this, id = bench_.project().recording->id](const RunShelf::RunPtr& run) {
        if (!holds(id)) return;
        bench_.document.edit(tr("run odometry"),
                             [&](Project& project) { add_run(run->label, shelf_.put(run), project); });
        report(run->trajectory.problems);
      });
}

void SequenceController::switch_closure(size_t closure, bool is_used) {
  const ProjectRecording& recording = *bench_.project().recording;
  const ProjectRun before = recording.runs[recording.shown_run];
  const auto work = [sequence = recording.loaded, before, closure, is_used](const Progress& /*progress*/) {
    return std::make_shared<const Trajectory>(with_closure(*sequence, *before.trajectory, closure, is_used));
  };
  bench_.quick_jobs.submit(
      {}, work, [this, id = recording.id, before, is_used](const RunShelf::TrajectoryPtr& adjusted) {
        if (!holds(id)) return;
        bench_.document.edit(is_used ? tr("enable closure") : tr("disable closure"), [&](Project& project) {
          for (ProjectRun& run : project.recording->runs) {
            if (run.id == before.id) run.trajectory = adjusted;
          }
        });
      });
}

void SequenceController::remove_run() {
  bench_.document.edit(tr("remove run"), [](Project& project) {
    std::vector<ProjectRun>& runs = project.recording->runs;
    runs.erase(runs.begin() + static_cast<std::ptrdiff_t>(project.recording->shown_run));
    project.recording->shown_run = std::max<size_t>(1, runs.size()) - 1;
  });
}

void SequenceController::save_map(bool as_scan) {
  const SequencePlayer::Programme chosen = programme_;
  const QString grids = tr("Picture with the trajectory (*.png);;ROS map (*.yaml)");
  const QString clouds = tr("Cloud (%1)").arg(scan_patterns(true));
  const bool is_grid = chosen.sequence->is_planar && !as_scan;
  const QString for_export = is_grid ? grids + ";;" + clouds : clouds + ";;" + grids;
  const std::filesystem::path file =
      bench_.ask_where_to_save(as_scan ? tr("Save the map, to open it as a scan") : tr("Export the map"),
                               as_scan ? clouds : for_export, tr("map") + (is_grid ? ".png" : ".ply"));
  if (file.empty()) return;
  const OdometryOutputs outputs{.maps = {file}};
  WritePlan plan = bench_.write_plan();
  outputs.add_to(plan, *chosen.sequence);
  const auto write = [chosen, outputs, plan, tell = bench_.on_backup()](const Progress& progress) {
    std::vector<std::filesystem::path> files;
    plan.carry_out([&] { files = outputs.write(*chosen.sequence, chosen.shown->trajectory, progress); },
                   tell);
    return files;
  };
  bench_.jobs.submit(tr("Exporting the map"), write,
                     [this, as_scan](const std::vector<std::filesystem::path>& files) {
                       if (as_scan) Q_EMIT scan_wanted(files);
                       QStringList names;
                       for (const std::filesystem::path& each : files) names << to_qstring(each);
                       Q_EMIT bench_.news(tr("Saved %1").arg(names.join(", ")));
                     });
}

void SequenceController::save_trajectory() {
  const SequencePlayer::Programme chosen = programme_;
  const std::filesystem::path file = bench_.ask_where_to_save(
      tr("Export the trajectory"), tr("KITTI (*.txt);;TUM (*.tum)"), tr("trajectory") + ".txt");
  if (file.empty()) return;
  OdometryOutputs outputs;
  (file.extension() == ".tum" ? outputs.tum : outputs.kitti) = file;
  WritePlan plan = bench_.write_plan();
  outputs.add_to(plan, *chosen.sequence);
  bench_.submit_writing(tr("Exporting the trajectory"), plan,
                        [chosen, outputs, file](const Progress& progress) {
                          outputs.write(*chosen.sequence, chosen.shown->trajectory, progress);
                          return tr("Saved %1").arg(to_qstring(file));
                        });
}

void SequenceController::report(const std::vector<std::string>& problems) {
  constexpr size_t kMostTold = 3;
  for (size_t i = 0; i < std::min(problems.size(), kMostTold); ++i)
    Q_EMIT bench_.problem(to_text(problems[i]));
  if (problems.size() > kMostTold)
    Q_EMIT bench_.problem(tr("And %1 more like these.").arg(problems.size() - kMostTold));
}

void SequenceController::refresh() {
  const auto& [sequence, runs, shown, sampler, settings] = programme_;
  for (QAction* action : {actions.run, actions.load_reference}) action->setEnabled(sequence != nullptr);
  for (QAction* action : {actions.save_map, actions.save_trajectory, actions.map_as_scan})
    action->setEnabled(shown != nullptr);
  actions.remove_run->setEnabled(!runs.empty());
  QStringList labels;
  for (const auto& each : runs)
    labels << QStringLiteral("%1: %2").arg(labels.size() + 1).arg(to_text(each->label));
  if (runs.empty()) {
    panel->show_runs(labels, 0, {});
  } else {
    const size_t index = bench_.project().recording->shown_run;
    panel->show_runs(labels, static_cast<int>(index), summarise_sequence(*sequence, runs[index]->trajectory));
    panel->show_closures(runs[index]->trajectory.closures, sequence->metres_per_unit);
  }
  player.show(programme_);
}

}  // namespace backsight

#include "moc_sequence_controller.cpp"
