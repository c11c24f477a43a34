#include "app/desktop/shell/main_window.hpp"

#include <QActionGroup>
#include <QCloseEvent>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>

#include "app/desktop/shell/controllers.hpp"
#include "app/desktop/shell/paths.hpp"
#include "engine/io/formats/formats.hpp"
#include "widgets/common/notice_bar.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"
#include "widgets/jobs/job_strip.hpp"
#include "widgets/viewer/welcome_page.hpp"

namespace backsight {

MainWindow::MainWindow(PluginRegistry& plugins) {
  apply_theme(QSettings().value("light_theme").toBool() ? Theme::kLight : Theme::kDark);
  controllers_ = std::make_unique<Controllers>(plugins, *this);
  setWindowIcon(themed_icon("backsight"));
  setAcceptDrops(true);
  setContextMenuPolicy(Qt::NoContextMenu);
  resize(QSize(1360, 820).boundedTo(screen()->availableSize() - QSize(6, 36)));
  build_menus(*this, *controllers_);
  build_centre();
  build_docks(*this, *controllers_);
  build_status_bar();
  join_controllers();
  share_view_actions();

  Document& document = workbench().document;
  connect(&document, &Document::changed, this, &MainWindow::show_title);
  connect(&document.history(), &QUndoStack::cleanChanged, this, &MainWindow::show_title);
  document.reset({}, {});
  for (const std::string& problem : plugins.problems()) Q_EMIT workbench().problem(to_text(problem));
  restoreGeometry(QSettings().value("geometry").toByteArray());
  restoreState(QSettings().value("layout").toByteArray());
  controllers_->stations.board->restoreState(QSettings().value("board").toByteArray());
  // The stored layout may be of another workspace.
  Q_EMIT workbench().workspace_changed();
}

MainWindow::~MainWindow() {
  workbench().document.history().disconnect();
}

Workbench& MainWindow::workbench() {
  return controllers_->bench;
}

bool MainWindow::greet() {
  controllers_->views.grid->view().warm_up();
  return controllers_->recovery.offer();
}

bool MainWindow::is_settled() const {
  const Workbench& bench = controllers_->bench;
  const ViewGrid& grid = *controllers_->views.grid;
  bool is_drawn = true;
  for (size_t i = 0; grid.isVisible() && i < grid.contents().size(); ++i)
    is_drawn &= grid.view(i).is_settled();
  return bench.jobs.is_idle() && bench.quick_jobs.is_idle() && controllers_->colours.is_settled() &&
         controllers_->panoramas.is_settled() && controllers_->sequence.player.is_settled() && is_drawn;
}

void MainWindow::open(const std::vector<std::filesystem::path>& files) {
  controllers_->files.open(files);
}

void MainWindow::open_demo(const std::string& site) {
  controllers_->files.open_demo(site);
}

void MainWindow::register_all_when_open(const std::string& method) {
  auto* const once = new QObject(this);
  connect(&workbench().jobs, &JobQueue::ended, once, [this, once, method] {
    if (!workbench().jobs.is_idle()) return;
    workbench().jobs.disconnect(once);
    workbench().document.browse([&](Project& project) { project.method = method; });
    controllers_->stations.register_action->trigger();
  });
}

void MainWindow::build_centre() {
  auto* const notices = new NoticeBar;
  connect(&workbench(), &Workbench::problem, notices, &NoticeBar::add);
  connect(&workbench(), &Workbench::fresh_start, notices, &NoticeBar::dismiss);

  QStringList names;
  for (const Format& format : formats()) names << to_text(format.name);
  names.removeDuplicates();
  auto* const pages = new QStackedWidget;
  pages->addWidget(
      new WelcomePage(controllers_->files.open_action, controllers_->files.demo_actions, names.join(" · ")));
  pages->addWidget(controllers_->views.grid);
  pages->addWidget(controllers_->sequence.player.page);
  pages->addWidget(controllers_->stations.plan_frame);
  pages->addWidget(controllers_->panoramas.page);
  const auto show_page = [this, pages] {
    const int view = controllers_->panoramas.is_open() ? 4 : 1;
    const int for_scans =
        workbench().project().scans.empty() ? 0 : (controllers_->stations.shows_full_plan() ? 3 : view);
    pages->setCurrentIndex(workbench().workspace() == Workspace::kSequence ? 2 : for_scans);
    // Or the tallest page would set the window's least size, on show or not.
    for (int i = 0; i < pages->count(); ++i) {
      const QSizePolicy::Policy policy =
          i == pages->currentIndex() ? QSizePolicy::Expanding : QSizePolicy::Ignored;
      pages->widget(i)->setSizePolicy(policy, policy);
    }
  };
  connect(&workbench().document, &Document::changed, pages, show_page);
  connect(&workbench(), &Workbench::workspace_changed, pages, show_page);
  connect(&controllers_->stations, &StationsController::choice_changed, pages, show_page);
  connect(&controllers_->panoramas, &PanoramaController::toggled, pages, show_page);
  setCentralWidget(column_of({{notices, 0}, {pages, 1}}, 0));
}

void MainWindow::join_controllers() {
  Controllers& all = *controllers_;
  connect(&all.exports, &ExportController::clean_export_wanted, &all.deliverables,
          &DeliverableController::export_cleaned);
  connect(&all.pair, &PairController::all_wanted, all.stations.register_action, &QAction::trigger);
  connect(&all.pair, &PairController::odometry_wanted, all.sequence.actions.run, &QAction::trigger);
  connect(&all.files, &FileController::sequence_wanted, &all.sequence,
          [&all](const std::vector<std::filesystem::path>& files) { all.sequence.open(files, {}); });
  connect(&all.sequence, &SequenceController::scan_wanted, &all.files, &FileController::open);
  connect(&all.sequence, &SequenceController::opened, &all.keypoints, &KeypointController::use);
  connect(&all.results, &ResultController::link_wanted, this, [&all](const PairJob& job) {
    all.stations.submit_link(tr("Refining the rival"), tr("accept rival"), job, Mark::kSuccess);
  });
}

/// The sequence's view takes the camera's actions and the ceiling's. The tools are for scans.
void MainWindow::share_view_actions() {
  const Controllers& all = *controllers_;
  const SequencePlayer* const player = &all.sequence.player;
  connect(&all.views, &ViewController::sequence_view_wanted, player, &SequencePlayer::fit);
  connect(all.views.ceiling_action, &QAction::toggled, player, &SequencePlayer::hide_ceilings);
  auto* const for_scans = new QActionGroup(this);
  for_scans->setExclusive(false);
  for (QAction* action : all.cuts.slice_actions + all.cuts.step_actions +
                             QList{all.cuts.box_action, all.panoramas.stand_action, all.views.split_action,
                                   all.views.blink_action, all.views.picture_action, all.measures.pick_action,
                                   all.measures.measure_action, all.corrections.actions.drag,
                                   all.corrections.actions.pick_pairs})
    for_scans->addAction(action);
  connect(&workbench(), &Workbench::workspace_changed, for_scans,
          [this, for_scans] { for_scans->setEnabled(workbench().workspace() != Workspace::kSequence); });
}

void MainWindow::build_status_bar() {
  constexpr int kNewsMilliseconds = 8000;
  auto* const strip = new JobStrip;
  QLabel* const background = plain_label({}, "quiet");
  background->setObjectName("background-work");
  statusBar()->addPermanentWidget(background);
  statusBar()->addPermanentWidget(strip);
  connect(&workbench().view_jobs, &JobQueue::progressed, background,
          [background](int /*id*/, double fraction) {
            background->setText(tr("Refining the view: %1% (Esc stops it)").arg(qRound(100 * fraction)));
          });
  connect(&workbench().view_jobs, &JobQueue::ended, background, &QLabel::clear);
  // So that the view does not jump when a job begins.
  statusBar()->setMinimumHeight(strip->sizeHint().height() + 6);
  JobQueue* const jobs = &workbench().jobs;
  connect(jobs, &JobQueue::queued, strip, &JobStrip::add_job);
  connect(jobs, &JobQueue::progressed, strip, &JobStrip::show_progress);
  connect(jobs, &JobQueue::ended, strip, &JobStrip::remove_job);
  connect(strip, &JobStrip::cancel_pressed, jobs, &JobQueue::cancel);
  connect(strip, &JobStrip::cancel_all_pressed, jobs, &JobQueue::cancel_all);
  connect(&workbench(), &Workbench::news, this,
          [this](const QString& message) { statusBar()->showMessage(message, kNewsMilliseconds); });
}

void MainWindow::show_title() {
  const Document& document = workbench().document;
  setWindowTitle((document.file().empty() ? tr("Untitled") : to_qstring(document.file().stem())) +
                 "[*] – Backsight");
  setWindowModified(document.is_modified());
}

void MainWindow::closeEvent(QCloseEvent* event) {
  event->setAccepted(controllers_->files.may_close());
  if (!event->isAccepted()) return;
  workbench().jobs.cancel_all();
  QSettings().setValue("geometry", saveGeometry());
  QSettings().setValue("layout", saveState());
  controllers_->stations.board->lend_plan(nullptr);
  QSettings().setValue("board", controllers_->stations.board->saveState());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  const QList<QUrl> urls = event->mimeData()->urls();
  if (std::any_of(urls.begin(), urls.end(), std::mem_fn(&QUrl::isLocalFile))) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  std::vector<std::filesystem::path> files;
  for (const QUrl& url : event->mimeData()->urls()) {
    if (url.isLocalFile()) files.push_back(to_path(url.toLocalFile()));
  }
  event->acceptProposedAction();
  // After the drop has ended: opening a project may ask a question.
  QMetaObject::invokeMethod(this, [this, files] { open(files); }, Qt::QueuedConnection);
}

}  // namespace backsight

#include "moc_main_window.cpp"
