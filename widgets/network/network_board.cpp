#include "widgets/network/network_board.hpp"

#include <QToolBar>

#include "engine/report/site_tables.hpp"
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
      plan_(new PlanCanvas),
      tabs_(new QTabWidget),
      all_tries_(new QCheckBox(tr("All tries"))),
      links_(add_table("links", tr("Links"), actions.links, all_tries_)),
      stations_(add_table("stations", tr("Stations"), actions.stations)),
      loops_(add_table("loops", tr("Loops"), {})),
      control_(add_table("control", tr("Control"), actions.control)) {
  setObjectName("network-board");
  tabs_->setObjectName("network-tabs");
  tabs_->setAccessibleName(tr("Tables of the station set"));
  tabs_->setDocumentMode(true);
  all_tries_->setObjectName("all-tries");
  all_tries_->setToolTip(tr("Also list the pairs that were tried and gave no link"));
  addWidget(plan_);
  addWidget(tabs_);
  setChildrenCollapsible(false);
  setSizes({270, 730});
  connect(all_tries_, &QCheckBox::toggled, this, &NetworkBoard::filter_changed);
  connect(plan_, &PlanCanvas::link_chosen, this, [this](Id link) {
    tabs_->setCurrentIndex(0);
    Q_EMIT link_chosen(link);
  });
  connect(plan_, &PlanCanvas::station_chosen, this, [this](Id scan) {
    tabs_->setCurrentIndex(1);
    Q_EMIT station_chosen(scan);
  });
  connect(links_, &TableView::row_chosen, this,
          [this](size_t row) { Q_EMIT link_chosen(link_rows_.at(row)); });
  connect(stations_, &TableView::row_chosen, this,
          [this](size_t row) { Q_EMIT station_chosen(station_rows_.at(row)); });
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
  column->addWidget(table);
  tabs_->addTab(page, title);
  return table;
}

void NetworkBoard::show_project(const Project& project, Id chosen_link, Id chosen_station,
                                std::optional<size_t> chosen_point) {
  plan_->show_plan(make_plan(project), chosen_link, chosen_station, project.metres_per_unit.value_or(1));
  link_rows_ = listed_links(project, all_tries_->isChecked());
  station_rows_.clear();
  for (const ProjectScan& scan : project.scans) station_rows_.push_back(scan.id);
  point_rows_.clear();
  Table control = control_table(project, &point_rows_);
  show_rows<Id>(*links_, links_table(project, link_rows_), link_rows_, chosen_link);
  show_rows<Id>(*stations_, stations_table(project), station_rows_, chosen_station);
  show_rows(*control_, std::move(control), point_rows_, chosen_point);
  loops_->show_table(loops_table(project));
}

}  // namespace backsight

#include "moc_network_board.cpp"
