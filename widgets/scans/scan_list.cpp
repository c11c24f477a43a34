#include "widgets/scans/scan_list.hpp"

#include <QAction>
#include <QGridLayout>
#include <QHeaderView>

#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

ScanList::ScanList(QAction* swap, QWidget* parent)
    : QWidget(parent), source_(new QComboBox), target_(new QComboBox), list_(new QTreeWidget) {
  auto* const grid = new QGridLayout(this);
  grid->setContentsMargins(0, 0, 0, 0);
  grid->addWidget(plain_label(tr("Scans"), "heading"), 0, 0, 1, 3);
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
  grid->addWidget(list_, 3, 0, 1, 3);
  grid->setColumnStretch(1, 1);

  list_->setObjectName("scans");
  list_->setAccessibleName(tr("Scans"));
  list_->setHeaderLabels({tr("Name"), tr("Points")});
  list_->headerItem()->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
  list_->setRootIsDecorated(false);
  list_->setTextElideMode(Qt::ElideMiddle);
  list_->header()->setStretchLastSection(false);
  list_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  list_->header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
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
  add(swatch_icon(kSourceColour), tr("Use as source"), &ScanList::source_chosen);
  add(swatch_icon(kTargetColour), tr("Use as target"), &ScanList::target_chosen);
  QAction* const remove = add(themed_icon("remove"), tr("Remove from project"), &ScanList::removal_requested);
  remove->setShortcut(QKeySequence::Delete);
  remove->setShortcutContext(Qt::WidgetShortcut);
  list_->setContextMenuPolicy(Qt::ActionsContextMenu);
}

void ScanList::show_project(const Project& project) {
  const QIcon source_icon = swatch_icon(kSourceColour);
  const QIcon target_icon = swatch_icon(kTargetColour);
  const QIcon other_icon = swatch_icon(Qt::gray);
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
    item->setToolTip(0, plain_tip(to_text(scan.file.string())));
    item->setIcon(
        0, scan.id == project.source ? source_icon : (scan.id == project.target ? target_icon : other_icon));
    item->setText(1, scan.loaded
                         ? QLocale(QLocale::English).toString(qulonglong{scan.loaded->scan->file_points})
                         : tr("missing"));
    item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
  }
  source_->setCurrentIndex(source_->findData(project.source));
  target_->setCurrentIndex(target_->findData(project.target));
}

}  // namespace backsight
