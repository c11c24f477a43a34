#include "widgets/compare/compare_panel.hpp"

#include <QFormLayout>
#include <QPushButton>

#include "widgets/common/parts.hpp"

namespace backsight {

ComparePanel::ComparePanel(QAction* run, QAction* add_variant, const QList<QAction*>& pair_sources,
                           QWidget* parent)
    : QWidget(parent),
      list_(new QListWidget),
      pairs_(new QComboBox),
      sweep_key_(new QComboBox),
      sweep_values_(new QLineEdit),
      time_limit_(new QSpinBox) {
  list_->setObjectName("entrants");
  list_->setAccessibleName(tr("Methods to compare"));
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list_->setFixedHeight(8 * (fontMetrics().height() + 5));
  connect(list_, &QListWidget::itemChanged, this, &ComparePanel::ticks_changed);
  pairs_->setObjectName("pairs");
  pairs_->addItems({tr("Source and target"), {}});
  sweep_key_->setObjectName("sweep-key");
  sweep_key_->setToolTip(tr("Run each method that has this parameter at several values"));
  sweep_values_->setObjectName("sweep-values");
  sweep_values_->setPlaceholderText(tr("0.1, 0.2, 0.5 or from:to:count"));
  time_limit_->setRange(1, 86400);
  time_limit_->setValue(60);
  time_limit_->setSuffix(tr(" s"));
  time_limit_->setToolTip(tr("A run that takes longer counts as failed, and the others go on"));
  for (QComboBox* box : {pairs_, sweep_key_})
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);

  auto* const pair_row = new QHBoxLayout;
  pair_row->setSpacing(2);
  pair_row->addWidget(pairs_, 1);
  for (QAction* action : pair_sources) pair_row->addWidget(action_button(action));
  auto* const form = new QFormLayout;
  form->addRow(tr("Pairs"), pair_row);
  form->addRow(tr("Sweep"), sweep_key_);
  form->addRow(tr("Values"), sweep_values_);
  form->addRow(tr("Time limit"), time_limit_);
  form->setRowVisible(sweep_values_, false);
  connect(sweep_key_, &QComboBox::currentIndexChanged, this,
          [this, form](int index) { form->setRowVisible(sweep_values_, index > 0); });

  QToolButton* const variant_button = action_button(add_variant);
  variant_button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  auto* const heading = new QHBoxLayout;
  heading->addWidget(plain_label(tr("Methods"), "heading"), 1);
  heading->addWidget(variant_button);
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(heading);
  column->addWidget(list_);
  column->addLayout(form);
  column->addWidget(primary_button("run-comparison", run, tr("Open two scans and tick a method first")));
}

void ComparePanel::offer(const QString& title, const Entrant& entrant, bool is_ticked) {
  const auto row =
      static_cast<int>(std::find(entrants_.begin(), entrants_.end(), entrant) - entrants_.begin());
  if (row == list_->count()) {
    entrants_.push_back(entrant);
    auto* const item = new QListWidgetItem(title);
    item->setToolTip(plain_tip(to_text(entrant.label())));
    item->setCheckState(Qt::Unchecked);
    list_->addItem(item);
  }
  if (!is_ticked) return;
  list_->item(row)->setCheckState(Qt::Checked);
  list_->scrollToItem(list_->item(row));
}

void ComparePanel::withdraw(const std::function<bool(const Entrant&)>& is_gone) {
  for (int row = list_->count() - 1; row >= 0; --row) {
    if (!is_gone(entrants_[row])) continue;
    entrants_.erase(entrants_.begin() + row);
    delete list_->takeItem(row);
  }
}

void ComparePanel::show_pair_count(size_t count) {
  pairs_->setItemText(1, count == 0 ? tr("All listed (none yet)") : tr("All %1 listed").arg(count));
}

void ComparePanel::choose_all_pairs() {
  pairs_->setCurrentIndex(1);
}

void ComparePanel::show_sweep_keys(const std::vector<Parameter>& parameters) {
  const QVariant chosen = sweep_key_->currentData();
  sweep_key_->clear();
  sweep_key_->addItem(tr("Nothing"));
  for (const Parameter& each : parameters) {
    const bool is_numeric = each.type == Parameter::Type::kInteger || each.type == Parameter::Type::kNumber;
    if (is_numeric && sweep_key_->findData(to_text(each.key)) < 0)
      sweep_key_->addItem(to_text(each.label), to_text(each.key));
  }
  sweep_key_->setCurrentIndex(std::max(0, sweep_key_->findData(chosen)));
}

std::vector<Entrant> ComparePanel::ticked() const {
  std::vector<Entrant> chosen;
  for (int row = 0; row < list_->count(); ++row) {
    if (list_->item(row)->checkState() == Qt::Checked) chosen.push_back(entrants_[row]);
  }
  return chosen;
}

Sweep ComparePanel::sweep() const {
  if (sweep_key_->currentIndex() <= 0) return {};
  return parse_sweep(sweep_key_->currentData().toString().toStdString(), sweep_values_->text().toStdString());
}

}  // namespace backsight

#include "moc_compare_panel.cpp"
