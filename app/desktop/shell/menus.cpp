#include <QMainWindow>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>
#include <QToolBar>

#include "app/desktop/shell/controllers.hpp"
#include "engine/core/version.hpp"
#include "widgets/common/shortcut_sheet.hpp"
#include "widgets/common/theme.hpp"

namespace backsight {
namespace {

/// A null entry is a separator.
void add_entries(QWidget& holder, const QList<QAction*>& entries) {
  for (QAction* entry : entries) {
    if (entry == nullptr) {
      entry = new QAction(&holder);
      entry->setSeparator(true);
    }
    holder.addAction(entry);
  }
}

void add_menu(QMainWindow& window, const QString& title, const QList<QAction*>& entries) {
  add_entries(*window.menuBar()->addMenu(title), entries);
}

QAction* make_theme_action(Workbench& bench) {
  QAction* const light = bench.add_action("light-theme", QObject::tr("&Light theme"), {}, {}, [] {
    const bool is_light = !QSettings().value("light_theme").toBool();
    QSettings().setValue("light_theme", is_light);
    apply_theme(is_light ? Theme::kLight : Theme::kDark);
  });
  light->setCheckable(true);
  light->setChecked(QSettings().value("light_theme").toBool());
  return light;
}

void build_tool_bar(QMainWindow& window, const Controllers& controllers, QAction* undo, QAction* redo) {
  const FileController& files = controllers.files;
  const ViewController& views = controllers.views;
  const ExportController& exports = controllers.exports;
  QToolBar* const tools = window.addToolBar(QObject::tr("Tools"));
  tools->setObjectName("tools");
  tools->setMovable(false);
  tools->setIconSize({20, 20});
  files.open_action->setIconText(QObject::tr("Open"));
  files.save_action->setIconText(QObject::tr("Save"));
  const CutController& cuts = controllers.cuts;
  const MeasureController& measures = controllers.measures;
  cuts.slice_actions[0]->setIconText(QObject::tr("Slice"));
  add_entries(*tools, QList<QAction*>{files.open_action, files.save_action, exports.cloud_action, nullptr,
                                      undo, redo, nullptr} +
                          views.camera_actions +
                          QList<QAction*>{controllers.panoramas.stand_action, nullptr, views.split_action,
                                          views.ceiling_action, cuts.slice_actions[0], cuts.slice_actions[1],
                                          cuts.box_action, nullptr, measures.pick_action,
                                          measures.measure_action, views.blink_action, views.picture_action});
  for (QAction* labelled :
       {files.open_action, files.save_action, exports.cloud_action, views.split_action, views.ceiling_action,
        cuts.slice_actions[0], measures.pick_action, measures.measure_action}) {
    qobject_cast<QToolButton*>(tools->widgetForAction(labelled))
        ->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  }
}

void add_file_menu(QMainWindow& window, Controllers& controllers) {
  const FileController& files = controllers.files;
  const ExportController& exports = controllers.exports;
  auto* const demos = new QMenu(QObject::tr("Open &demo"), &window);
  demos->addActions(files.demo_actions + QList<QAction*>{controllers.sequence.actions.demo});
  QAction* const quit = controllers.bench.add_action("quit", QObject::tr("&Quit"), {}, Qt::CTRL | Qt::Key_Q,
                                                     [&window] { window.close(); });
  add_menu(window, QObject::tr("&File"),
           {files.new_action,
            files.open_action,
            files.folder_action,
            files.recent_menu->menuAction(),
            demos->menuAction(),
            nullptr,
            files.save_action,
            files.save_as_action,
            nullptr,
            exports.cloud_action,
            exports.scans_action,
            exports.matrix_action,
            exports.site_report_action,
            exports.details_action,
            controllers.deliverables.slice_action,
            controllers.views.picture_action,
            nullptr,
            controllers.scans.codec_action,
            nullptr,
            quit});
}

void add_site_menus(QMainWindow& window, Controllers& controllers) {
  const StationsController& stations = controllers.stations;
  const SequencePanel::Actions& sequence = controllers.sequence.actions;
  add_menu(
      window, QObject::tr("&Stations"),
      QList<QAction*>{stations.register_action, stations.site_action, stations.plan_action, nullptr,
                      stations.disable_action, stations.redo_menu->menuAction(), stations.add_link_action,
                      nullptr, stations.lock_action, stations.frame->datum_action,
                      stations.frame->offer_action, stations.frame->anew_action, nullptr,
                      stations.priors_action, stations.clear_priors_action, nullptr} +
          controllers.control.actions() + QList<QAction*>{nullptr} + controllers.targets.actions() +
          QList<QAction*>{nullptr, controllers.deliverables.moving_action});
  add_menu(
      window, QObject::tr("Se&quence"),
      QList<QAction*>{sequence.open, sequence.load_reference, sequence.run, sequence.remove_run, nullptr} +
          controllers.sequence.player.actions +
          QList<QAction*>{nullptr, sequence.save_map, sequence.save_trajectory, sequence.map_as_scan, nullptr,
                          controllers.keypoints.show_action});
}

void show_about(QWidget& window) {
  QMessageBox::about(
      &window, QObject::tr("About Backsight"),
      QObject::tr(
          "<h3>Backsight %1</h3><p>Registers laser scans, and says whether the result can be trusted.</p>"

          "<p>Free software under the GNU General Public License, version 3.</p>")
          .arg(version()));
}

}  // namespace

void build_menus(QMainWindow& window, Controllers& controllers) {
  Workbench& bench = controllers.bench;
  const PairController& pair = controllers.pair;
  const ResultController& results = controllers.results;
  const ViewController& views = controllers.views;
  const ExportController& exports = controllers.exports;
  const CompareController& comparison = controllers.comparison;

  QAction* const undo = bench.document.history().createUndoAction(&window);
  QAction* const redo = bench.document.history().createRedoAction(&window);
  undo->setIcon(themed_icon("undo"));
  redo->setIcon(themed_icon("redo"));
  undo->setShortcuts(QKeySequence::Undo);
  redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
  QAction* const cancel =
      bench.add_action("cancel-jobs", QObject::tr("&Cancel all jobs, or put the tool down"), {},
                       Qt::Key_Escape, [&controllers] {
                         if (controllers.bench.jobs.is_idle()) controllers.tools.put_down();
                         controllers.bench.jobs.cancel_all();
                         controllers.bench.view_jobs.cancel_all();
                       });
  const CutController& cuts = controllers.cuts;
  const CorrectPanel::Actions& corrections = controllers.corrections.actions;

  add_file_menu(window, controllers);
  add_menu(window, QObject::tr("&Edit"),
           {undo, redo, nullptr, exports.copy_action, nullptr, results.success_action, results.failure_action,
            results.clear_mark_action});
  add_menu(window, QObject::tr("&Register"),
           {pair.register_action, pair.fit_scale_action, cancel, nullptr, pair.swap_action,
            results.next_rival_action, nullptr, pair.start_from_result_action, pair.load_start_action,
            pair.clear_start_action, nullptr, pair.load_truth_action});
  add_site_menus(window, controllers);
  add_menu(window, QObject::tr("&Inspect"),
           cuts.slice_actions + cuts.step_actions +
               QList<QAction*>{cuts.box_action, nullptr, controllers.measures.pick_action,
                               controllers.measures.measure_action, views.blink_action});
  add_menu(window, QObject::tr("C&orrect"),
           {corrections.drag, corrections.pick_pairs, corrections.remove_pair, corrections.fit_pairs, nullptr,
            corrections.refine, corrections.judge, nullptr, cuts.ignore_inside_action,
            cuts.ignore_outside_action, cuts.clear_crops_action});
  add_menu(window, QObject::tr("&Compare"),
           {comparison.workspace_action, comparison.run_action, comparison.own_poses_action, nullptr,
            comparison.variant_action, comparison.open_table_action, comparison.make_pairs_action, nullptr,
            controllers.outside.install_action, controllers.outside.remove_menu->menuAction(), nullptr,
            exports.table_action, exports.report_action});
  add_menu(window, QObject::tr("&View"),
           views.camera_actions + QList<QAction*>{controllers.panoramas.stand_action,
                                                  controllers.panoramas.flat_action, nullptr,
                                                  views.split_action, views.ceiling_action, nullptr,
                                                  views.palette_action, make_theme_action(bench)});
  add_menu(window, QObject::tr("&Help"),
           {bench.add_action("shortcuts", QObject::tr("&Keys and mouse"), {}, Qt::Key_F1,
                             [&window] { show_shortcut_sheet(&window, *window.menuBar()); }),
            bench.add_action("about", QObject::tr("&About Backsight"), {}, {},
                             [&window] { show_about(window); })});

  build_tool_bar(window, controllers, undo, redo);
}

}  // namespace backsight
