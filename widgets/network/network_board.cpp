#include "widgets/network/network_board.hpp"

#include <QToolBar>

#include "engine/report/site_accuracy.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/report/target_table.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {
namespace {

template <class Key>
void show_rows(TableView& view, Table table, const std::vector<Key>& keys, std::optional<Key> chosen) {
  const size_t row = std::find(keys.begin(), keys.end(), chosen) - keys.begin();
  view.show_table(std::move(table), row < keys.size() ? std::optional(row) : std::nullopt);
  if (row == keys.size()) view.clearSelection();
}

}  // namespace

NetworkBoard::NetworkBoard(const Actions& actions, QWidget* parent)
    : QSplitter(parent),
      plan_(new PlanPage(actions.full_plan)),
      tabs_(new QTabWidget),
      all_tries_(new QCheckBox(tr("All tries"))),
      links_(add_table("links", tr("Links"), actions.links, all_tries_)),
      stations_(add_table("stations", tr("Stations"), actions.stations)),
      loops_(add_table("loops", tr("Loops"), {})),
      control_(add_table("control", tr("Control"), actions.control)),
      targets_(add_table("targets", tr("Targets"), actions.targets)),
      statistics_(add_table("statistics", tr("Statistics"), {})),
      observations_(add_table("observations", tr("Tests"), {})),
      joins_(new JoinList) {
  tabs_->addTab(joins_, QString());
  connect(joins_, &JoinList::station_chosen, this, &NetworkBoard::station_chosen);
  setObjectName("network-board");
  tabs_->setObjectName("network-tabs");
  tabs_->setAccessibleName(tr("Tables of the station set"));
  tabs_->setDocumentMode(true);
  tabs_->setUsesScrollButtons(true);
  tabs_->setMinimumWidth(300);
  all_tries_->setObjectName("all-tries");
  all_tries_->setToolTip(tr("Also list the pairs that were tried and gave no link"));
  addWidget(plan_);
  addWidget(tabs_);
  setChildrenCollapsible(false);
  setSizes({270, 730});
  connect(all_tries_, &QCheckBox::toggled, this, &NetworkBoard::filter_changed);
  connect(&plan(), &PlanCanvas::link_chosen, this, [this](Id link) {
    tabs_->setCurrentIndex(0);
    Q_EMIT link_chosen(link);
  });
  connect(&plan(), &PlanCanvas::station_chosen, this, [this](Id scan) {
    if (tabs_->currentWidget() != joins_) tabs_->setCurrentIndex(1);
    Q_EMIT station_chosen(scan);
  });
  connect(links_, &TableView::row_chosen, this,
          [this](size_t row) { Q_EMIT link_chosen(link_rows_.at(row)); });
  connect(stations_, &TableView::row_chosen, this,
          [this](size_t row) { Q_EMIT station_chosen(station_rows_.at(row)); });
  connect(targets_, &TableView::row_chosen, this, [this](size_t row) {
    Q_EMIT target_chosen(target_rows_.at(row).first, target_rows_.at(row).second);
  });
  connect(control_, &TableView::row_chosen, this,
          [this](size_t row) { Q_EMIT point_chosen(point_rows_.at(row)); });
}

TableView* NetworkBoard::add_table(const char* name, const QString& title, const QList<QAction*>& actions,
                                   QWidget* extra) {
  auto* const table = new TableView;
  table->setObjectName(name);
  table->setAccessibleName(title);
  table->addActions(actions);
  table->setContextMenuPolicy(Qt::ActionsContextMenu);
  auto* const tools = new QToolBar;
  tools->setIconSize({16, 16});
  tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  tools->addActions(actions);
  for (QToolButton* button : tools->findChildren<QToolButton*>())
    button->setPopupMode(QToolButton::InstantPopup);
  if (extra != nullptr) tools->addWidget(extra);
  tools->setVisible(!actions.empty());
  auto* const page = new QWidget;
  auto* const column = new QVBoxLayout(page);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addWidget(tools);
  column->addWidget(table, 1);
  column->addWidget(table->make_note_line());
  tabs_->addTab(page, title);
  return table;
}

void NetworkBoard::lend_plan(QWidget* frame) {
  if (plan_->parentWidget() == (frame == nullptr ? this : frame)) return;
  if (frame == nullptr) {
    insertWidget(0, plan_);
    setSizes(sizes_);
  } else {
    sizes_ = sizes();
    frame->layout()->addWidget(plan_);
  }
  plan_->show();
}

void NetworkBoard::show_project(const Project& project, Id chosen_link, Id chosen_station,
                                std::optional<size_t> chosen_point, std::pair<Id, size_t> chosen_target) {
  constexpr size_t kMostWallPoints = 100'000;
  plan_->show_plan(make_plan(project, kMostWallPoints), chosen_link, chosen_station,
                   project.metres_per_unit.value_or(1));
  joins_->show_project(project, plan().plan());
  const size_t joins = project.solution ? project.solution->outcome.joins.size() : 0;
  tabs_->setTabText(tabs_->indexOf(joins_),
                    joins == 0 ? tr("Unsure joins") : tr("Unsure joins (%1)").arg(joins));
  link_rows_ = listed_links(project, all_tries_->isChecked());
  station_rows_.clear();
  for (const ProjectScan& scan : project.scans) station_rows_.push_back(scan.id);
  point_rows_.clear();
  Table control = control_table(project, &point_rows_);
  show_rows<Id>(*links_, links_table(project, link_rows_), link_rows_, chosen_link);
  show_rows<Id>(*stations_, stations_table(project), station_rows_, chosen_station);
  show_rows(*control_, std::move(control), point_rows_, chosen_point);
  target_rows_.clear();
  for (const TargetRow& row : listed_targets(project)) target_rows_.emplace_back(row.scan, row.index);
  show_rows(*targets_, targets_table(project), target_rows_, std::optional(chosen_target));
  loops_->show_table(loops_table(project));
  statistics_->show_table(statistics_table(project));
  observations_->show_table(observations_table(project));
}

}  // namespace backsight

#include "moc_network_board.cpp"
