#include <QDockWidget>
#include <QMainWindow>
#include <QScrollArea>
#include <QStackedWidget>
#include <QTabBar>

#include "app/desktop/shell/controllers.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

constexpr int kPanelMargin = 8;

QWidget* scrolling(QWidget* content) {
  auto* const area = new QScrollArea;
  area->setWidget(content);
  area->setWidgetResizable(true);
  area->setFrameShape(QFrame::NoFrame);
  area->setFocusPolicy(Qt::NoFocus);
  return area;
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

QWidget* make_left_tabs(Controllers& controllers) {
  const ViewController& views = controllers.views;
  const MeasureController& measures = controllers.measures;
  auto* const tools = new QWidget;
  auto* const rows = new QVBoxLayout(tools);
  rows->setContentsMargins(0, 0, 0, 0);
  rows->addLayout(button_row({controllers.cuts.clear_crops_action}, true));
  rows->addLayout(button_row({measures.pick_action, measures.measure_action}));
  rows->addWidget(measures.readout);
  rows->addLayout(button_row({views.blink_action, controllers.panoramas.stand_action}));

  auto* const tabs = new QTabWidget;
  tabs->setObjectName("left-tabs");
  tabs->setAccessibleName(QObject::tr("Panels"));
  tabs->setDocumentMode(true);
  tabs->addTab(column_of({{controllers.pair.scan_panel, 1}, {controllers.results.list, 1}}, kPanelMargin),
               QObject::tr("Scans"));
  tabs->addTab(
      scrolling(column_of(
          {{controllers.colours.panel, 0}, {controllers.cuts.panel, 0}, {tools, 0}, {new QWidget, 1}},
          kPanelMargin)),
      QObject::tr("Inspect"));
  tabs->addTab(scrolling(column_of({{controllers.corrections.panel, 0}, {new QWidget, 1}}, kPanelMargin)),
               QObject::tr("Correct"));
  QObject::connect(&controllers.cuts, &CutController::begun, tabs, [tabs] { tabs->setCurrentIndex(1); });
  for (QAction* tool : {controllers.corrections.actions.drag, controllers.corrections.actions.pick_pairs})
    QObject::connect(tool, &QAction::triggered, tabs, [tabs] { tabs->setCurrentIndex(2); });
  return tabs;
}

}  // namespace

void build_docks(QMainWindow& window, Controllers& controllers) {
  Workbench& bench = controllers.bench;
  auto* const workspaces = new QTabBar;
  workspaces->setObjectName("workspaces");
  workspaces->setUsesScrollButtons(false);
  workspaces->setAccessibleName(QObject::tr("Workspace"));
  for (const QString& title :
       {QObject::tr("Pair"), QObject::tr("Compare"), QObject::tr("Stations"), QObject::tr("Sequence")})
    workspaces->addTab(title);
  QWidget* const side = scrolling(column_of({{workspaces, 0},
                                             {controllers.pair.method_panel, 0},
                                             {controllers.comparison.panel, 0},
                                             {controllers.stations.panel, 0},
                                             {controllers.sequence.panel, 0},
                                             {controllers.results.card, 0},
                                             {new QWidget, 1}},
                                            kPanelMargin));
  auto* const boards = new QStackedWidget;
  boards->addWidget(controllers.comparison.board);
  boards->addWidget(
      controllers.stations.make_board(controllers.control.actions(), controllers.targets.actions()));

  const int letter = window.fontMetrics().averageCharWidth();
  // With room for its scroll bar, so that it never needs a second one.
  side->setMinimumWidth(
      std::max(46 * letter, workspaces->sizeHint().width() + 2 * kPanelMargin + 3 * letter));
  QDockWidget* const left =
      add_fixed_dock(window, Qt::LeftDockWidgetArea, "project", make_left_tabs(controllers));
  QDockWidget* const right = add_fixed_dock(window, Qt::RightDockWidgetArea, "method-and-result", side);
  QDockWidget* const bottom = add_fixed_dock(window, Qt::BottomDockWidgetArea, "boards", boards);
  window.setCorner(Qt::BottomRightCorner, Qt::RightDockWidgetArea);
  window.resizeDocks({left, right}, {38 * letter, 50 * letter}, Qt::Horizontal);
  window.resizeDocks({bottom}, {16 * window.fontMetrics().height()}, Qt::Vertical);

  const auto show_workspace = [&controllers, workspaces, boards, left, bottom] {
    const Workspace workspace = controllers.bench.workspace();
    const bool shows_site = controllers.stations.shows_site();
    workspaces->setCurrentIndex(static_cast<int>(workspace));
    controllers.pair.method_panel->setVisible(workspace == Workspace::kPair || shows_site);
    controllers.pair.method_panel->show_for_pair(workspace == Workspace::kPair);
    // Elsewhere a table lists the results.
    controllers.results.list->setVisible(workspace == Workspace::kPair);
    controllers.comparison.panel->setVisible(workspace == Workspace::kCompare);
    controllers.stations.panel->setVisible(workspace == Workspace::kStations);
    controllers.sequence.panel->setVisible(workspace == Workspace::kSequence);
    left->setVisible(workspace != Workspace::kSequence);
    if (shows_site || workspace == Workspace::kSequence) controllers.results.card->hide();
    boards->setCurrentIndex(workspace == Workspace::kStations ? 1 : 0);
    bottom->setVisible(workspace == Workspace::kCompare || workspace == Workspace::kStations);
  };
  show_workspace();
  QObject::connect(&controllers.stations, &StationsController::choice_changed, &window, show_workspace);
  QObject::connect(workspaces, &QTabBar::currentChanged, &bench,
                   [&bench](int index) { bench.set_workspace(static_cast<Workspace>(index)); });
}

}  // namespace backsight
