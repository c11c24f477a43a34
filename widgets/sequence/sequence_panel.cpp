#include "widgets/sequence/sequence_panel.hpp"

#include "widgets/common/figures.hpp"
#include "widgets/common/parts.hpp"

namespace backsight {

SequencePanel::SequencePanel(const QList<MethodChoice>& choices, const Actions& actions, QWidget* parent)
    : QWidget(parent),
      methods(new QComboBox),
      form(new ParameterForm),
      reference_(new QComboBox),
      card_(new QFrame),
      figures_(new QGridLayout) {
  methods->setObjectName("sequence-method");
  methods->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  for (const MethodChoice& method : choices) methods->addItem(method.title, method.id);
  reference_->setObjectName("sequence-reference");
  reference_->addItem(tr("A local map"), true);
  reference_->addItem(tr("The last scan"), false);
  reference_->setToolTip(
      plain_tip(tr("A map of the last frames drifts far less. The paper takes the last scan.")));
  auto* const choice = new QFormLayout;
  choice->addRow(tr("Method"), methods);
  choice->addRow(tr("Against"), reference_);
  card_->setProperty("role", "card");
  figures_->setColumnStretch(1, 1);
  figures_->setVerticalSpacing(3);
  auto* const inner = new QVBoxLayout(card_);
  inner->addLayout(figures_);
  inner->addLayout(button_row({actions.save_map}));
  auto* const column = new QVBoxLayout(this);
  column->setContentsMargins(0, 0, 0, 0);
  column->addLayout(button_row({actions.open}));
  column->addLayout(choice);
  column->addWidget(form);
  column->addWidget(primary_button("run-odometry", actions.run, tr("Open a sequence first")));
  column->addWidget(card_);
}

void SequencePanel::show_figures(const std::vector<SummaryRow>& figures) {
  card_->setVisible(!figures.empty());
  show_figures_in(*figures_, figures, "sequence-");
}

}  // namespace backsight
