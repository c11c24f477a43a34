#include "app/desktop/sequence_controller.hpp"

#include "app/desktop/file_controller.hpp"
#include "app/desktop/pair_controller.hpp"
#include "app/host/paths.hpp"
#include "engine/project/sequence_summary.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

SequenceController::SequenceController(Workbench& bench)
    : actions{bench.add_action("open-sequence", tr("Open a se&quence…"), "open", {},
                               [this] {
                                 open(bench_.ask_for_files(
                                     tr("Open a laser log, or frames in their order"),
                                     tr("Scans (%1);;All files (*)").arg(scan_patterns(false))));
                               }),
              bench.add_action("odometry", tr("Run &odometry"), "register", {}, [this] { run(); }),
              bench.add_action("export-map", tr("Export the ma&p…"), "export", {}, [this] { save_map(); })},
      panel(new SequencePanel(pair_method_choices(bench.plugins), actions)),
      canvas(new MapCanvas),
      bench_(bench) {
  panel->methods->setCurrentIndex(std::max(0, panel->methods->findData("ars")));
  connect(panel->methods, &QComboBox::activated, this, [this] {
    settings_.clear();
    show_method();
  });
  connect(panel->form, &ParameterForm::settings_edited, this,
          [this](const Settings& settings) { panel->form->show_settings(settings_ = settings); });
  // Not before: it loads the method's module.
  connect(&bench, &Workbench::workspace_changed, this, [this] {
    if (bench_.workspace() == Workspace::kSequence) show_method();
  });
  refresh();
}

void SequenceController::show_method() {
  bench_.attempt([this] {
    panel->form->set_parameters(
        bench_.plugins.method(panel->methods->currentData().toString().toStdString()).parameters());
    panel->form->show_settings(settings_);
  });
}

void SequenceController::open(const std::vector<std::filesystem::path>& files) {
  if (files.empty()) return;
  bench_.jobs.submit(
      tr("Opening"),
      [files](const Progress& progress) {
        return std::make_shared<const Sequence>(load_sequence(files, progress));
      },
      [this](const std::shared_ptr<const Sequence>& sequence) {
        sequence_ = sequence;
        run_ = nullptr;
        figures_.clear();
        bench_.set_workspace(Workspace::kSequence);
        refresh();
      });
}

void SequenceController::run() {
  const PairMethod& method =
      bench_.plugins.pair_method(panel->methods->currentData().toString().toStdString());
  if (!panel->form->commit()) return;
  Q_EMIT bench_.fresh_start();
  bench_.set_workspace(Workspace::kSequence);
  const auto work = [&method, sequence = sequence_,
                     options = ChainOptions{panel->uses_local_map(), settings_}](const Progress& progress) {
    auto run = std::make_shared<OdometryRun>();
    run->trajectory = chain_scans(*sequence, method, options, progress.part(0, 0.95));
    run->map = make_occupancy_map(*sequence, run->trajectory, progress.part(0.95, 1));
    return std::pair(run, summarise_sequence(*sequence, run->trajectory));
  };
  bench_.jobs.submit(tr("Odometry"), work, [this, sequence = sequence_](const auto& outcome) {
    if (sequence != sequence_) return;
    std::tie(run_, figures_) = outcome;
    refresh();
  });
}

void SequenceController::save_map() {
  const auto [sequence, run] = std::pair(sequence_, run_);
  const std::filesystem::path file = bench_.ask_where_to_save(
      tr("Export the map"), tr("Picture with the trajectory (*.png);;ROS map (*.yaml)"), tr("map") + ".png");
  if (file.empty()) return;
  const auto write = [sequence = sequence, run = run, file](const Progress& /*progress*/) {
    check_map_destination(file, *sequence);
    return write_map(run->map, run->trajectory, file);
  };
  bench_.jobs.submit(tr("Exporting the map"), write, [this](const std::vector<std::filesystem::path>& files) {
    QStringList names;
    for (const std::filesystem::path& each : files) names << to_qstring(each);
    Q_EMIT bench_.news(tr("Saved %1").arg(names.join(", ")));
  });
}

void SequenceController::refresh() {
  actions.run->setEnabled(sequence_ != nullptr);
  actions.save_map->setEnabled(run_ != nullptr);
  panel->show_figures(figures_);
  if (!sequence_) {
    canvas->show_run({}, {}, tr("Drop a CARMEN laser log here, or open the frames of a sequence."));
    return;
  }
  canvas->show_run(run_, sequence_->reference,
                   tr("%1 has %2 frames.\nPress Run odometry for its trajectory and map.")
                       .arg(to_text(sequence_->name))
                       .arg(sequence_->frames.size()));
}

}  // namespace backsight
