#include "app/desktop/sequence/sequence_controller.hpp"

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
                  bench.add_action("open-sequence", tr("Open a se&quence…"), "open", {},
                                   [this] {
                                     open(bench_.ask_for_files(
                                         tr("Open a capture, a laser log, or frames in their order"),
                                         tr("Scans (%1);;All files (*)").arg(scan_patterns(false))));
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
                                               [this] { save_map(); }),
                              tr("Map…")),
              with_short_name(bench.add_action("export-trajectory", tr("Export the &trajectory…"), "export",
                                               {}, [this] { save_trajectory(); }),
                              tr("Trajectory…"))},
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
  connect(panel->form, &ParameterForm::settings_edited, this, [this](const Settings& settings) {
    programme_.settings = settings;
    if (programme_.sampler != nullptr) player.show(programme_);
  });
  connect(panel->runs, &QComboBox::activated, this, [this](int index) {
    programme_.shown = programme_.runs.at(index);
    refresh();
  });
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

void SequenceController::open(const std::vector<std::filesystem::path>& files) {
  if (files.empty()) return;
  bench_.jobs.submit(
      tr("Opening"),
      [files](const Progress& progress) {
        return std::make_shared<const Sequence>(open_sequence(files, {}, progress));
      },
      [this](const SequencePtr& sequence) { take(sequence); });
}

void SequenceController::open_demo() {
  constexpr size_t kFrames = 80;
  const auto work = [file = to_path(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)) /
                            "demos/lab/lab.pcap"](const Progress& progress) {
    write_drive({make_drive("lab", 1, kFrames / 10.0), kLidarRangeNoise, 1}, kFrames, file, progress);
    return std::make_shared<const Sequence>(open_sequence({file}));
  };
  bench_.jobs.submit(tr("Making the demo"), work, [this](const SequencePtr& sequence) { take(sequence); });
}

void SequenceController::take(const SequencePtr& sequence) {
  const bool was_planar = programme_.sequence && programme_.sequence->is_planar;
  const int usual = panel->methods->findData(to_text(usual_odometry(*sequence)));
  if ((!is_method_chosen_ || was_planar != sequence->is_planar) && usual >= 0 &&
      usual != panel->methods->currentIndex()) {
    panel->methods->setCurrentIndex(usual);
    programme_.settings.clear();
  }
  programme_ = {sequence, {}, nullptr, nullptr, programme_.settings};
  bench_.set_workspace(Workspace::kSequence);
  show_method();
  refresh();
  report(sequence->problems);
  Q_EMIT opened(sequence->files);
}

void SequenceController::load_reference() {
  const std::filesystem::path file =
      bench_.ask_for_file(tr("Load a reference trajectory"),
                          tr("KITTI, TUM or a table (*.txt *.tum *.tsv *.csv);;All files (*)"));
  if (file.empty()) return;
  const auto work = [file, before = programme_.sequence](const Progress& /*progress*/) {
    auto sequence = std::make_shared<Sequence>(*before);
    sequence->reference = read_reference(file, *before);
    sequence->reference_file = file;
    return sequence;
  };
  bench_.jobs.submit(tr("Reading the reference"), work, [this](const SequencePtr& sequence) {
    if (sequence->files != programme_.sequence->files) return;
    programme_.sequence = sequence;
    refresh();
    Q_EMIT bench_.news(tr("Runs now show their errors against this reference"));
  });
}

void SequenceController::run() {
  if (!panel->form->commit()) return;
  const OdometryChoice choice{panel->methods->currentData().toString().toStdString(),
                              panel->samplers->currentData().toString().toStdString(), programme_.settings,
                              panel->uses_local_map()};
  Q_EMIT bench_.fresh_start();
  bench_.set_workspace(Workspace::kSequence);
  const SequencePtr sequence = programme_.sequence;
  const auto work = [sequence, choice, &plugins = bench_.plugins](const Progress& progress) {
    return std::make_shared<const SequenceRun>(run_for_viewing(*sequence, choice, plugins, progress));
  };
  bench_.jobs.submit(tr("Odometry"), work, [this, sequence](const std::shared_ptr<const SequenceRun>& run) {
    if (sequence->files != programme_.sequence->files || sequence->size() != programme_.sequence->size())
      return;
    programme_.runs.push_back(programme_.shown = run);
    refresh();
    report(run->trajectory.problems);
  });
}

void SequenceController::save_map() {
  const SequencePlayer::Programme chosen = programme_;
  const QString grids = tr("Picture with the trajectory (*.png);;ROS map (*.yaml)");
  const QString clouds = tr("Cloud (%1)").arg(scan_patterns(true));
  const bool is_planar = chosen.sequence->is_planar;
  const std::filesystem::path file = bench_.ask_where_to_save(
      tr("Export the map"), is_planar ? grids + ";;" + clouds : clouds + ";;" + grids,
      tr("map") + (is_planar ? ".png" : ".ply"));
  if (file.empty()) return;
  const auto write = [chosen, file](const Progress& progress) {
    return OdometryOutputs{.maps = {file}}.write(*chosen.sequence, chosen.shown->trajectory, progress);
  };
  bench_.jobs.submit(tr("Exporting the map"), write, [this](const std::vector<std::filesystem::path>& files) {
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
  outputs.write(*chosen.sequence, chosen.shown->trajectory);
  Q_EMIT bench_.news(tr("Saved %1").arg(to_qstring(file)));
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
  for (QAction* action : {actions.save_map, actions.save_trajectory}) action->setEnabled(shown != nullptr);
  QStringList labels;
  for (const auto& each : runs)
    labels << QStringLiteral("%1: %2").arg(labels.size() + 1).arg(to_text(each->label));
  panel->show_runs(labels, static_cast<int>(std::ranges::find(runs, shown) - runs.begin()),
                   shown ? summarise_sequence(*sequence, shown->trajectory) : std::vector<SummaryRow>());
  player.show(programme_);
}

}  // namespace backsight

#include "moc_sequence_controller.cpp"
