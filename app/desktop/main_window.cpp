#include "app/desktop/main_window.hpp"

#include <QCloseEvent>
#include <QDockWidget>
#include <QMimeData>
#include <QScrollArea>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>
#include <QTabBar>

#include "app/desktop/controllers.hpp"
#include "app/host/paths.hpp"
#include "engine/io/formats.hpp"
#include "widgets/common/notice_bar.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"
#include "widgets/jobs/job_strip.hpp"
#include "widgets/viewer/welcome_page.hpp"

namespace backsight {
namespace {

QWidget* column_of(std::initializer_list<std::pair<QWidget*, int>> parts_and_stretches, int margin) {
  auto* const holder = new QWidget;
  auto* const column = new QVBoxLayout(holder);
  column->setContentsMargins(margin, margin, margin, margin);
  column->setSpacing(margin);
  for (const auto& [part, stretch] : parts_and_stretches) column->addWidget(part, stretch);
  return holder;
}

QDockWidget* add_fixed_dock(QMainWindow& window, Qt::DockWidgetArea side, const char* name,
                            QWidget* content) {
  auto* const dock = new QDockWidget;
  dock->setObjectName(name);
  dock->setFeatures(QDockWidget::NoDockWidgetFeatures);
  dock->setTitleBarWidget(new QWidget);
  dock->setWidget(content);
  window.addDockWidget(side, dock);
  return dock;
}

}  // namespace

MainWindow::MainWindow(const PluginRegistry& plugins) {
  apply_theme(QSettings().value("light_theme").toBool() ? Theme::kLight : Theme::kDark);
  controllers_ = std::make_unique<Controllers>(plugins, *this);
  setWindowIcon(themed_icon("backsight"));
  setAcceptDrops(true);
  setContextMenuPolicy(Qt::NoContextMenu);
  resize(1360, 820);
  build_menus(*this, *controllers_);
  build_centre();
  build_docks();
  build_status_bar();

  Document& document = workbench().document;
  connect(&document, &Document::changed, this, &MainWindow::show_title);
  connect(&document.history(), &QUndoStack::cleanChanged, this, &MainWindow::show_title);
  document.reset({}, {});
  for (const std::string& problem : plugins.problems()) Q_EMIT workbench().problem(to_text(problem));
  restoreGeometry(QSettings().value("geometry").toByteArray());
}

MainWindow::~MainWindow() {
  workbench().document.history().disconnect(this);
}

Workbench& MainWindow::workbench() {
  return controllers_->bench;
}

void MainWindow::open(const std::vector<std::filesystem::path>& files) {
  controllers_->files.open(files);
}

void MainWindow::open_demo(const std::string& site) {
  controllers_->files.open_demo(site);
}

void MainWindow::build_centre() {
  auto* const notices = new NoticeBar;
  connect(&workbench(), &Workbench::problem, notices, &NoticeBar::add);
  connect(&workbench(), &Workbench::fresh_start, notices, &NoticeBar::dismiss);

  QStringList names;
  for (const Format& format : formats()) names << to_text(format.name);
  auto* const pages = new QStackedWidget;
  pages->addWidget(
      new WelcomePage(controllers_->files.open_action, controllers_->files.demo_actions, names.join(" · ")));
  pages->addWidget(controllers_->views.grid);
  connect(&workbench().document, &Document::changed, pages,
          [this, pages] { pages->setCurrentIndex(workbench().project().scans.empty() ? 0 : 1); });
  setCentralWidget(column_of({{notices, 0}, {pages, 1}}, 0));
}

void MainWindow::build_docks() {
  constexpr int kMargin = 8;
  const CompareController& comparison = controllers_->comparison;
  auto* const tabs = new QTabBar;
  tabs->setObjectName("workspaces");
  tabs->addTab(tr("One method"));
  tabs->addTab(tr("Compare methods"));
  auto* const scrolled = new QScrollArea;
  scrolled->setWidget(column_of({{tabs, 0},
                                 {controllers_->pair.method_panel, 0},
                                 {comparison.panel, 0},
                                 {controllers_->results.card, 0},
                                 {new QWidget, 1}},
                                kMargin));
  scrolled->setWidgetResizable(true);
  scrolled->setFrameShape(QFrame::NoFrame);
  const int letter = fontMetrics().averageCharWidth();
  scrolled->setMinimumWidth(46 * letter);
  QDockWidget* const left = add_fixed_dock(
      *this, Qt::LeftDockWidgetArea, "project",
      column_of({{controllers_->pair.scan_panel, 1}, {controllers_->results.list, 1}}, kMargin));
  QDockWidget* const right = add_fixed_dock(*this, Qt::RightDockWidgetArea, "method-and-result", scrolled);
  resizeDocks({left, right}, {38 * letter, 50 * letter}, Qt::Horizontal);
  QDockWidget* const bottom = add_fixed_dock(*this, Qt::BottomDockWidgetArea, "comparison", comparison.board);
  setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
  resizeDocks({bottom}, {13 * fontMetrics().height()}, Qt::Vertical);

  // In a comparison the table lists the results.
  const auto show_workspace = [this, tabs, bottom](bool is_comparing) {
    tabs->setCurrentIndex(is_comparing ? 1 : 0);
    controllers_->pair.method_panel->setVisible(!is_comparing);
    controllers_->results.list->setVisible(!is_comparing);
    controllers_->comparison.panel->setVisible(is_comparing);
    bottom->setVisible(is_comparing);
  };
  show_workspace(false);
  connect(comparison.workspace_action, &QAction::toggled, this, show_workspace);
  connect(tabs, &QTabBar::currentChanged, comparison.workspace_action,
          [action = comparison.workspace_action](int index) { action->setChecked(index == 1); });
}

void MainWindow::build_status_bar() {
  constexpr int kNewsMilliseconds = 8000;
  auto* const strip = new JobStrip;
  statusBar()->addPermanentWidget(strip);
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
