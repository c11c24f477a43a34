#include "widgets/scans/scan_list.hpp"

#include <QAction>
#include <QGridLayout>
#include <QHeaderView>
#include <QMenu>

#include "engine/core/units.hpp"
#include "engine/io/formats/formats.hpp"
#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {
namespace {

/// The file's unit in short and in full.
std::pair<QString, QString> units_of(const Scan& scan) {
  if (scan.is_in_degrees) return {"°", to_text(units_text({}, {}, true))};
  if (!scan.metres_per_unit) return {};
  const Eigen::Vector3d units = *scan.metres_per_unit * scan.scale;
  const std::optional<double> height = units.z() == units.x() ? std::nullopt : std::optional(units.z());
  return {to_text(unit_symbol(units.x()) + (height ? ", " + unit_symbol(*height) : "")),
          to_text(units_text(units.x(), height, false))};
}

}  // namespace

ScanList::ScanList(QAction* swap, QWidget* parent)
    : QWidget(parent),
      roles_(new QWidget),
      source_(new QComboBox),
      target_(new QComboBox),
      list_(new QTreeWidget) {
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(roles_);
  column->addWidget(list_);
  auto* const grid = new QGridLayout(roles_);
  grid->setContentsMargins(0, 0, 0, 0);
  const auto add_role = [&](int row, QComboBox* box, const QString& name, const QString& tip) {
    box->setAccessibleName(name);
    box->setToolTip(tip);
    box->setPlaceholderText(tr("None"));
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(8);
    grid->addWidget(plain_label(name), row, 0);
    grid->addWidget(box, row, 1);
  };
  add_role(1, source_, tr("Source"), tr("The scan that moves"));
  add_role(2, target_, tr("Target"), tr("The scan that stays"));
  source_->setObjectName("source");
  target_->setObjectName("target");
  grid->addWidget(action_button(swap), 1, 2, 2, 1);

  grid->setColumnStretch(1, 1);

  list_->setObjectName("scans");
  list_->setAccessibleName(tr("Scans"));
  list_->setHeaderLabels({tr("Name"), tr("Points"), tr("Unit")});
  list_->headerItem()->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
  list_->setRootIsDecorated(false);
  list_->setTextElideMode(Qt::ElideMiddle);
  list_->header()->setStretchLastSection(false);
  list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  for (const int section : {1, 2})
    list_->header()->setSectionResizeMode(section, QHeaderView::ResizeToContents);
  list_->setSelectionMode(QAbstractItemView::ExtendedSelection);
  add_scan_actions();
  connect(source_, &QComboBox::activated, this,
          [this] { Q_EMIT source_chosen(source_->currentData().toInt()); });
  connect(target_, &QComboBox::activated, this,
          [this] { Q_EMIT target_chosen(target_->currentData().toInt()); });
}

void ScanList::add_scan_actions() {
  const auto add = [this](const QIcon& icon, const QString& text, void (ScanList::*signal)(Id)) {
    return list_->addAction(icon, text, this, [this, signal] {
      if (list_->currentItem() != nullptr)
        (this->*signal)(list_->currentItem()->data(0, Qt::UserRole).toInt());
    });
  };
  add({}, tr("Use as source"), &ScanList::source_chosen);
  add({}, tr("Use as target"), &ScanList::target_chosen);
  add_unit_menu();
  columns_ = add({}, tr("Name the columns…"), &ScanList::columns_requested);
  columns_->setObjectName("name-columns");
  locate_ = add(themed_icon("open"), tr("Locate the file…"), &ScanList::location_requested);
  connect(list_, &QTreeWidget::currentItemChanged, this, &ScanList::enable_actions);
  QAction* const remove = add(themed_icon("remove"), tr("Remove from project"), &ScanList::removal_requested);
  remove->setShortcut(QKeySequence::Delete);
  remove->setShortcutContext(Qt::WidgetShortcut);
  list_->setContextMenuPolicy(Qt::ActionsContextMenu);
}

void ScanList::add_unit_menu() {
  auto* const menu = new QMenu(tr("Unit of the file"), this);
  const auto add = [&](const QString& text, const char* symbol, double metres) {
    menu->addAction(text, this,
                    [this, metres] {
                      for (const QTreeWidgetItem* item : list_->selectedItems())
                        Q_EMIT unit_chosen(item->data(0, Qt::UserRole).toInt(), metres);
                    })
        ->setObjectName(QString("unit-") + symbol);
  };
  add(tr("As the file states"), "file", 0);
  for (const LengthUnit& unit : kLengthUnits) add(unit.name, unit.symbol, unit.metres);
  list_->addAction(menu->menuAction());
}

void ScanList::enable_actions() {
  const QTreeWidgetItem* const item = list_->currentItem();
  columns_->setVisible(item != nullptr && item->data(1, Qt::UserRole).toBool());
  locate_->setVisible(item != nullptr && item->data(2, Qt::UserRole).toBool());
}

void ScanList::show_project(const Project& project, bool as_stations, bool is_loading) {
  const QIcon source_icon = swatch_icon(role_colours().source);
  const QIcon target_icon = swatch_icon(role_colours().target);
  const QIcon other_icon = swatch_icon(Qt::gray);
  roles_->setVisible(!as_stations);
  bool has_units = false;
  source_->clear();
  target_->clear();
  while (list_->topLevelItemCount() > std::ssize(project.scans))
    delete list_->topLevelItem(list_->topLevelItemCount() - 1);
  for (int row = 0; row < std::ssize(project.scans); ++row) {
    const ProjectScan& scan = project.scans[row];
    const QString name = to_text(scan.name);
    source_->addItem(source_icon, name, scan.id);
    target_->addItem(target_icon, name, scan.id);
    QTreeWidgetItem* const item =
        row < list_->topLevelItemCount() ? list_->topLevelItem(row) : new QTreeWidgetItem(list_);
    item->setData(0, Qt::UserRole, scan.id);
    item->setText(0, name);
    const auto [symbol, units] = scan.loaded ? units_of(*scan.loaded->scan) : std::pair<QString, QString>();
    const Format* const format = find_format(scan.file);
    has_units |= !symbol.isEmpty();
    item->setText(2, symbol);
    item->setToolTip(0, plain_tip(to_text(scan.file.string()) +
                                  (units.isEmpty() ? "" : "\n" + tr("Unit: %1").arg(units))));
    item->setData(1, Qt::UserRole, format != nullptr && format->reader == open_text_table);
    item->setData(2, Qt::UserRole, !scan.loaded);
    item->setIcon(0, as_stations ? swatch_icon(station_colour(project, scan.id))
                                 : (scan.id == project.source
                                        ? source_icon
                                        : (scan.id == project.target ? target_icon : other_icon)));
    item->setText(1, scan.loaded
                         ? QLocale(QLocale::English).toString(qulonglong{scan.loaded->scan->file_points})
                         : (is_loading ? "…" : tr("missing")));
    if (scan.loaded && scan.loaded->scan->is_model) item->setText(1, tr("model"));
    item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
  }
  list_->setColumnHidden(2, !has_units);
  // With its last column hidden, the list does not notice new rows.
  list_->viewport()->update();
  enable_actions();
  source_->setCurrentIndex(source_->findData(project.source));
  target_->setCurrentIndex(target_->findData(project.target));
}

}  // namespace backsight

#include "moc_scan_list.cpp"
