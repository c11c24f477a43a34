#include "widgets/scans/result_list.hpp"

#include <QAction>
#include <QVBoxLayout>

#include "widgets/common/parts.hpp"
#include "widgets/common/theme.hpp"
#include "widgets/common/vocabulary.hpp"

namespace backsight {

ResultList::ResultList(QWidget* parent)
    : QWidget(parent), list_(new QListWidget), tally_(wrapped_label({}, "quiet")) {
  list_->setObjectName("results");
  list_->setAccessibleName(tr("Results"));
  list_->setIconSize({20, 20});
  list_->setSpacing(1);
  list_->setTextElideMode(Qt::ElideMiddle);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list_->setContextMenuPolicy(Qt::ActionsContextMenu);
  tally_->setObjectName("tally");
  QAction* const remove =
      list_->addAction(themed_icon("remove"), tr("Remove result"), QKeySequence::Delete, this, [this] {
        if (list_->currentItem() != nullptr)
          Q_EMIT removal_requested(list_->currentItem()->data(Qt::UserRole).toInt());
      });
  remove->setShortcutContext(Qt::WidgetShortcut);
  connect(list_, &QListWidget::itemSelectionChanged, this, [this] {
    if (!list_->selectedItems().empty())
      Q_EMIT result_chosen(list_->selectedItems().front()->data(Qt::UserRole).toInt());
  });

  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addWidget(plain_label(tr("Results"), "heading"));
  column->addWidget(list_);
  column->addWidget(tally_);
}

void ResultList::show_project(const Project& project,
                              const std::function<std::string(const std::string&)>& titles) {
  const QSignalBlocker quiet(list_);
  while (list_->count() > std::ssize(project.results)) delete list_->item(list_->count() - 1);
  int successes = 0;
  int marked = 0;
  int shown = -1;
  for (int row = 0; row < std::ssize(project.results); ++row) {
    const ProjectResult& result = project.results[row];
    const QString outcome = result.mark == Mark::kNone
                                ? verdict_word(result.result->judgement.verdict)
                                : tr("Marked %1").arg(mark_word(result.mark).toLower());
    QListWidgetItem* const item = row < list_->count() ? list_->item(row) : new QListWidgetItem(list_);
    item->setData(Qt::UserRole, result.id);
    item->setIcon(outcome_icon(result));
    item->setText(pair_text(project, result.source, result.target) + "\n" + outcome + " · " +
                  to_text(titles(result.method)));
    item->setToolTip(plain_tip(item->text()));
    successes += result.counts_as_success() ? 1 : 0;
    marked += result.mark == Mark::kNone ? 0 : 1;
    if (result.id == project.shown_result) shown = row;
  }
  list_->setCurrentRow(shown);
  tally_->setText(
      project.results.empty()
          ? tr("None yet")
          : tr("%1 of %2 successful, %3 marked").arg(successes).arg(project.results.size()).arg(marked));
}

}  // namespace backsight

#include "moc_result_list.cpp"
