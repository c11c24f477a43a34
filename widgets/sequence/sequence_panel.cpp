#include "widgets/sequence/sequence_panel.hpp"

#include "engine/core/units.hpp"
#include "widgets/common/figures.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

SequencePanel::SequencePanel(const QList<MethodChoice>& method_choices,
                             const QList<MethodChoice>& sampler_choices, const Actions& actions,
                             QWidget* parent)
    : QWidget(parent),
      methods(new QComboBox),
      samplers(sampler_box("sequence-sampler", sampler_choices)),
      runs(new QComboBox),
      form(new ParameterForm),
      against_(new QComboBox),
      loops_(new QCheckBox(tr("Close them"))),
      closures_(new QListWidget),
      card_(new QFrame),
      figures_(new QGridLayout) {
  methods->setObjectName("sequence-method");
  methods->setMaxVisibleItems(20);
  list_methods(method_choices, *methods);
  runs->setObjectName("sequence-run");
  runs->setAccessibleName(tr("The run on show"));
  for (QComboBox* box : {methods, runs})
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  against_->setObjectName("sequence-reference");
  against_->addItem(tr("A local map"), true);
  against_->addItem(tr("The last scan"), false);
  against_->setToolTip(plain_tip(
      tr("A map of the last frames drifts far less. Fontana and Lodi Rizzini (2023) use the last scan.")));
  form->add_leading_row(tr("Method"), methods);
  form->add_leading_row(tr("Points"), samplers);
  form->add_leading_row(tr("Against"), against_);
  loops_->setObjectName("close-loops");
  loops_->setChecked(true);
  loops_->setToolTip(
      plain_tip(tr("Where the sensor comes back to an earlier place, the drift is taken out.")));
  form->add_leading_row(tr("Loops"), loops_);
  closures_->setObjectName("closures");
  closures_->setAccessibleName(tr("Loop closures"));
  closures_->setToolTip(
      plain_tip(tr("Each closure, with the drift that it found. Untick one to leave it out.")));
  closures_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  connect(closures_, &QListWidget::itemChanged, this, [this](const QListWidgetItem* item) {
    Q_EMIT closure_switched(closures_->row(item), item->checkState() == Qt::Checked);
  });
  card_->setProperty("role", "card");
  figures_->setColumnStretch(1, 1);
  figures_->setVerticalSpacing(3);
  auto* const inner = new QVBoxLayout(card_);
  inner->addWidget(runs);
  inner->addLayout(figures_);
  inner->addWidget(closures_);
  inner->addLayout(button_row({actions.save_map, actions.save_trajectory}));
  inner->addLayout(button_row({actions.map_as_scan, actions.remove_run}));
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(button_row({actions.open, actions.demo, actions.load_reference}));
  column->addWidget(form);
  column->addWidget(primary_button("run-odometry", actions.run, tr("Open a sequence first")));
  column->addWidget(card_);
}

void SequencePanel::offer_local_map(bool is_offered) {
  form->show_leading_row(against_, is_offered);
}

void SequencePanel::show_closures(std::span<const Closure> closures, std::optional<double> metres_per_unit) {
  const QSignalBlocker blocker(closures_);
  // The rows are kept, so that the list stays where it was scrolled to.
  while (closures_->count() > std::ssize(closures)) delete closures_->takeItem(closures_->count() - 1);
  for (int row = 0; row < std::ssize(closures); ++row) {
    if (row == closures_->count()) closures_->addItem(QString());
    const Closure& closure = closures[row];
    closures_->item(row)->setText(tr("Frame %1 to %2: %3")
                                      .arg(closure.later + 1)
                                      .arg(closure.earlier + 1)
                                      .arg(to_text(length_text(closure.misclosure, metres_per_unit))));
    closures_->item(row)->setCheckState(closure.is_disabled ? Qt::Unchecked : Qt::Checked);
  }
  closures_->setVisible(!closures.empty());
  if (!closures.empty())
    closures_->setFixedHeight(std::min(closures_->count(), 4) * closures_->sizeHintForRow(0) + 8);
}

void SequencePanel::show_runs(const QStringList& labels, int shown, const std::vector<SummaryRow>& figures) {
  card_->setVisible(!labels.empty());
  runs->clear();
  runs->addItems(labels);
  runs->setCurrentIndex(shown);
  show_figures_in(*figures_, figures, "sequence-");
}

}  // namespace backsight

#include "moc_sequence_panel.cpp"
